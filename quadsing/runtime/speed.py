"""How fast this machine multiplies matrices."""

import timeit

import numpy as np


def gemm_rate(size: int = 1024) -> float:
    """Real operations a second in a large complex matrix product, at 8 for a multiply-add."""
    matrix = np.random.default_rng(0).standard_normal((size, 2 * size)).view(complex)
    product, operations = np.empty_like(matrix), 8 * size**3
    # The best of many short runs is one that no other process interrupted.
    runs = max(5, 5 * 10**9 // operations)
    seconds = timeit.repeat(lambda: np.matmul(matrix, matrix, out=product), number=1, repeat=runs)
    return operations / min(seconds)
