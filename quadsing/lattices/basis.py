"""Lattice bases, with vectors in rows: checking, reducing, and listing the points in a ball."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from quadsing.arrays import Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import wrap
from quadsing.runtime.memory import require_memory

_LOVASZ = 0.99
_FLAT = 1e-14  # the ratio of singular values below which rows count as dependent
_MANY_POINTS = 1e6


def as_basis(lattice: ArrayLike) -> Reals:
    """Check that `lattice` is d independent rows, in a space of d dimensions or more."""
    try:
        basis = np.atleast_2d(np.asarray(lattice, dtype=float))
    except (TypeError, ValueError):
        basis = np.empty(0)
    if basis.ndim != 2 or not 0 < len(basis) <= basis.shape[1] or not np.isfinite(basis).all():
        raise InputError(
            f"The lattice {lattice!r} is no matrix of finite real numbers with a vector in each "
            "row. Give one such as numpy.eye(3)."
        )
    widths = lapack.dgesdd(basis, compute_uv=False)[1]
    if widths[-1] <= _FLAT * widths[0]:
        raise InputError(
            f"The lattice {basis.tolist()} has a cell of no volume. Give independent vectors."
        )
    return basis


def reduction(basis: Reals) -> Integers:
    """The integer matrix U, of determinant ±1, for which U @ basis is short and nearly orthogonal.

    Lenstra, Lenstra and Lovász, Factoring polynomials with rational coefficients, Section 1.
    """
    # Each row is a vector, in a frame that keeps them triangular, followed by its integers.
    # Lists are several times as fast as arrays at this size.
    dim = len(basis)
    rows = [
        [x * (j <= i) for j, x in enumerate(packed[:dim])] + [float(j == i) for j in range(dim)]
        for i, packed in enumerate(lapack.dgeqrf(basis.T)[0].T.tolist())
    ]
    k = 1
    while k < dim:
        for j in reversed(range(k)):
            if multiple := round(rows[k][j] / rows[j][j]):
                rows[k] = [a - multiple * b for a, b in zip(rows[k], rows[j], strict=True)]
        along, across = rows[k][k - 1 : k + 1]
        length = math.hypot(along, across)
        if length**2 >= _LOVASZ * rows[k - 1][k - 1] ** 2:
            k += 1
            continue
        rows[k - 1], rows[k] = rows[k], rows[k - 1]
        for row in rows:
            a, b = row[k - 1] / length, row[k] / length
            row[k - 1 : k + 1] = along * a + across * b, along * b - across * a
        k = max(k - 1, 1)
    return np.array([row[dim:] for row in rows], dtype=np.intp)


def reduce_basis(lattice: ArrayLike) -> Reals:
    """A short and nearly orthogonal basis of the same lattice."""
    basis = as_basis(lattice)
    return reduction(basis) @ basis


def lattice_indices(lattice: ArrayLike, radius: float, center: ArrayLike = 0.0) -> Integers:
    """The integers n with |n @ lattice − center| ≤ radius, nearest first, [point, axis]."""
    basis = as_basis(lattice)
    change = reduction(basis)
    reduced = change @ basis
    dual = np.linalg.pinv(reduced).T.astype(float)
    middle = np.broadcast_to(np.asarray(center, dtype=float), basis.shape[1:])
    box = enclosing_box(dual, radius, dual @ middle)
    distances = np.linalg.norm(box @ reduced - middle, axis=1)
    inside = np.flatnonzero(distances <= radius * (1 + 1e-14))
    nearest_first: Integers = box[inside[np.argsort(distances[inside], kind="stable")]] @ change
    return nearest_first


def lattice_points(lattice: ArrayLike, radius: float, center: ArrayLike = 0.0) -> Reals:
    """The Cartesian lattice vectors within `radius` of `center`, nearest first, [point, axis]."""
    return lattice_indices(lattice, radius, center) @ as_basis(lattice)


def shortest_distance(basis: Reals, offset: Reals | float = 0.0) -> float:
    """The least positive length of (n + offset) @ basis, for integers n."""
    return _shortest(len(basis), tuple(basis.flat), tuple(np.zeros(len(basis)) + offset))


@lru_cache(maxsize=256)
def _shortest(dim: int, entries: tuple[float, ...], offset: tuple[float, ...]) -> float:
    basis = np.reshape(entries, (dim, -1))
    change = reduction(basis)
    start = wrap(offset @ np.rint(np.linalg.inv(change)))
    near = np.indices((3,) * dim).reshape(dim, -1).T - 1 + start
    lengths = np.linalg.norm(near @ change @ basis, axis=1)
    return float(lengths[lengths > 0].min())


def enclosing_box(dual: Reals, radius: float, middle: Reals) -> Integers:
    """All integers in the smallest box that holds a ball about the fractional point `middle`."""
    if not 0 <= radius < math.inf:
        raise InputError(f"The radius {radius!r} bounds no ball. Give a finite number, 0 or more.")
    reaches = [radius * math.hypot(*row) + 1e-9 for row in dual.tolist()]
    spans = list(zip(middle.tolist(), reaches, strict=True))
    first = [math.ceil(x - reach) for x, reach in spans]
    counts = [math.floor(x + reach) - math.ceil(x - reach) + 1 for x, reach in spans]
    if (size := math.prod(counts)) > _MANY_POINTS:
        remedy = "Use a smaller radius or a less elongated cell."
        require_memory(f"A list of {size:.3g} lattice points", 40 * len(dual) * size, remedy)
    box: Integers = np.indices(counts, dtype=np.intp).reshape(len(dual), -1).T
    box += first
    return box
