"""Summing S(x) / |x|² on a finer lattice, with S a cubic spline through its values at the nodes."""

import numpy as np
from scipy.interpolate import make_interp_spline

from quadsing.arrays import Integers, Reals

#: The change of the weights falls as |x|⁻⁶; it is kept within this many steps of the origin.
_REACH = 6
#: The spline's ends lie so many steps further out, where they no longer matter.
_MARGIN = 6


def spline_weights(steps: Reals, refinement: int) -> tuple[Integers, Reals]:
    """Integer nodes [n, axis], and what that adds to the weight 1/|x|² of each. S(0) must be 0."""
    dim, end = len(steps), _REACH + _MARGIN
    coarse = np.arange(-end, end + 1, dtype=float)
    fine = np.arange(-end * refinement, end * refinement + 1) / refinement
    cardinal = make_interp_spline(coarse, np.eye(len(coarse)))(fine)[:, _MARGIN:-_MARGIN]
    weights = _inverse_square(fine, steps)
    for _ in range(dim):
        weights = np.tensordot(weights, cardinal / refinement, axes=(0, 0))
    weights -= _inverse_square(coarse[_MARGIN:-_MARGIN], steps)
    nodes = np.indices(weights.shape).reshape(dim, -1).T - _REACH
    away = nodes.any(axis=1)
    return nodes[away], weights.ravel()[away]


def _inverse_square(line: Reals, steps: Reals) -> Reals:
    """1/|x|² on the grid line^d of step counts, and 0 at the origin."""
    counts, metric = np.ix_(*[line] * len(steps)), steps @ steps.T
    squared = np.asarray(
        sum(metric[a, b] * counts[a] * counts[b] for a, b in np.ndindex(metric.shape))
    )
    return np.asarray(1 / np.where(squared > 0, squared, np.inf))
