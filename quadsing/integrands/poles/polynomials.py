"""Trigonometric polynomials as tensors of coefficients, with one index for each coordinate.

Along an axis the terms are 1, cos 2πx, sin 2πx, cos 4πx, sin 4πx and so on: always an odd number.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh


def waves(x: Any, count: int, derivative: int = 0, xp: Any = np) -> Any:
    """A derivative of each term along one axis, [..., term]."""
    terms = np.arange(count)
    speeds = 2 * np.pi * ((terms + 1) // 2)
    phases = np.pi / 2 * (derivative - ((terms > 0) & (terms % 2 == 0)))
    return xp.cos(x[..., None] * speeds + phases) * speeds**derivative


def along_axes(tensor: Array, matrices: Sequence[Array]) -> Array:
    """Each matrix applied to its own index."""
    for matrix in matrices:
        tensor = np.tensordot(tensor, matrix, (0, 1))
    return tensor


def interpolant(values: Array, nodes: Sequence[Reals]) -> Array:
    """The polynomial through values [n_1, ..., n_dim] on a product of nodes."""
    return along_axes(values, [np.linalg.inv(waves(x, len(x))) for x in nodes])


def axis_nodes(mesh: Mesh) -> list[Reals]:
    """The coordinates along each axis, whose product the mesh is."""
    return [(np.arange(m) + shift) / m for m, shift in zip(mesh.shape, mesh.shift, strict=True)]


def on_product(coefficients: Array, nodes: Sequence[Reals]) -> Array:
    """The values [n_1, ..., n_dim] on a product of nodes, one axis at a time."""
    sizes = zip(nodes, coefficients.shape, strict=True)
    return along_axes(coefficients, [waves(x, count) for x, count in sizes])


def taylor_terms(coefficients: Array, at: Sequence[float], count: int) -> Array:
    """The coefficient of (x − at)^α, for α_i < count."""
    matrices = [
        np.array([waves(np.array(x), n, j) / math.factorial(j) for j in range(count)])
        for x, n in zip(at, coefficients.shape, strict=True)
    ]
    return along_axes(coefficients, matrices)


def value(coefficients: Array, x: Any, xp: Any = np) -> Any:
    """At points [..., axis], by NumPy or by `jax.numpy`."""
    return contracted(
        coefficients, [waves(x[..., i], n, xp=xp) for i, n in enumerate(coefficients.shape)]
    )


def contracted(coefficients: Array, terms: Sequence[Any]) -> Any:
    """Σ coefficients[n] Π_i terms[i][..., n_i]. Nearly all the work is one real matrix product."""
    half = len(terms) // 2 or 1
    left = terms[0]
    for term in terms[1:half]:
        left = (left[..., None] * term[..., None, :]).reshape(*term.shape[:-1], -1)
    matrix = coefficients.reshape(left.shape[-1], -1)
    parts = [matrix.real, matrix.imag] if np.iscomplexobj(matrix) else [matrix]
    sums = []
    for part in parts:
        total = left @ np.ascontiguousarray(part)
        for term in terms[half:]:
            # As a product of matrices, its derivatives take a third of the time of a sum's.
            total = (term[..., None, :] @ total.reshape(*term.shape, -1))[..., 0, :]
        sums.append(total[..., 0])
    return sums[0] if len(sums) == 1 else sums[0] + 1j * sums[1]
