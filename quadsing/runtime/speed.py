"""How fast this machine multiplies matrices."""

import timeit

import numpy as np


def gemm_rate(size: int = 1024) -> float:
    """Real operations a second in a large complex matrix product, at 8 for a multiply-add."""
    matrix = np.random.default_rng(0).standard_normal((size, 2 * size)).view(complex)
    return 8 * size**3 / min(timeit.repeat(lambda: matrix @ matrix, number=1, repeat=5))
