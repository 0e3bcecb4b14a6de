"""Where derivatives are taken: generic directions, and axes across a singular set."""

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import point_in_words


def generic_directions(dim: int, count: int) -> Reals:
    """Unit vectors with no symmetry, the same on every call, [direction, axis]."""
    vectors = np.random.default_rng(dim).standard_normal((count, dim))
    units: Reals = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return units


def adapted_axes(f: Integrand, on: str | None) -> Reals:
    """Rows that take (z, y) to (x1, x2), where z runs across the set `on` and y along it."""
    rows = {None: [[1, 0], [0, 1]], "x1": [[1, 0], [0, 1]], "x2": [[0, 1], [1, 0]]}
    rows |= {"x2-x1": [[0, 1], [1, 1]], "x2+x1": [[0, 1], [1, -1]]}
    return np.kron(rows[on], np.eye(f.d))[: f.dim, : f.dim].astype(float)


def undefined_in_words(point: Reals) -> str:
    return (
        f"The function or one of its derivatives is not finite at x = {point_in_words(point)}, "
        "where no singularity is declared. Declare one there, or rewrite the formula without its "
        "0/0, its overflow or its root of a negative number."
    )
