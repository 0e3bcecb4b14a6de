"""Finding where a function is rough, from its values alone.

Roughness is a high difference of the values on a grid. From each of its peaks on a survey of the
cell, the grid closes in. If the function is smooth there, the roughness falls with a high power of
the step once the step resolves it. At a singularity it never does.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh, wrap

#: Maps points [..., axis] to values [...].
Values = Callable[[Reals], Array]

#: Points an axis of the survey. Multiples of 6 have a node next to each point of high symmetry.
SURVEY = {1: 1200, 2: 96, 3: 24, 4: 12, 5: 6, 6: 6}
FINEST = 3e-8  # below this step, 1 − cos has lost its digits

#: The order of the difference, and how many steps a search may move at a time.
_STENCILS = {1: (6, 2), 2: (6, 2), 3: (6, 2), 4: (4, 1), 5: (2, 1), 6: (2, 1)}
_MOST_PEAKS = {1: 96, 2: 32, 3: 16, 4: 16, 5: 8, 6: 4}


class Feature(NamedTuple):
    """A place that looks smooth at `step` if it is `resolved`, and otherwise lies within it."""

    at: Reals
    step: float
    resolved: bool
    height: float  #: the largest roughness on the way


def survey_mesh(dim: int, budget: float = math.inf) -> Mesh:
    """Slightly shifted, so that no node lies exactly on a point or a line of symmetry."""
    m = int(min(SURVEY.get(dim, 3), max(budget, 1) ** (1 / dim)))
    return Mesh((m,) * dim, 0.02 * np.sqrt([2, 3, 5, 7, 11, 13, 17] * dim)[:dim])


def find_features(
    f: Values, mesh: Mesh, values: Array, known: Sequence[Reals] = (), budget: float = math.inf
) -> list[Feature]:
    """Follow the peaks of roughness in the `values` on a survey mesh, but those at known points."""
    if mesh.dim not in _STENCILS:
        return []
    order, step = _STENCILS[mesh.dim][0], 1 / mesh.shape[0]
    values = _finite(values).reshape(mesh.shape)
    fine, coarse = (_periodic_roughness(values, order, stride) for stride in (1, 2))
    peaks = fine == ndimage.maximum_filter(fine, 3, mode="wrap")
    peaks &= fine > _noise(order, mesh.dim) * ndimage.maximum_filter(abs(values), 3, mode="wrap")
    starts, heights = mesh.points[peaks.ravel()], fine[peaks]
    fading = heights * _fall(order) < ndimage.maximum_filter(coarse, 3, mode="wrap")[peaks]
    ranked = np.lexsort((-heights, fading))
    affordable = budget * mesh.dim / (8 * _grids(mesh.dim)[0].size)  # for eight grids each
    ranked = ranked[~_near(starts[ranked], known, 2 * step)]
    ranked = ranked[: int(min(_MOST_PEAKS[mesh.dim], affordable))]
    return zoom(f, starts[ranked], step, heights[ranked], fading[ranked], (known, step), budget)


def zoom(
    f: Values,
    starts: Reals,
    step: float,
    heights: Reals | float = 0.0,
    fading: Array | bool = False,
    away: tuple[Sequence[Reals], float] = ((), 0.0),
    budget: float = math.inf,
) -> list[Feature]:
    """Follow the roughness from each start, on grids whose step halves from `step`.

    `heights` is the roughness at that step, and `fading` whether it had just fallen. A search ends
    if it does not keep `away` from some points by some distance.
    """
    (count, dim), features = starts.shape, []
    if dim not in _STENCILS:  # The grids would be too large.
        return [Feature(at, step, True, 0.0) for at in starts]
    (order, reach), (grid, moves) = _STENCILS[dim], _grids(dim)
    at, steps, before = starts, np.full(count, step / 2), np.zeros(count)
    last, fading = np.full(count, heights), np.full(count, fading)
    highest = last
    while len(at) and (budget := budget - len(at) * grid[..., 0].size) >= 0:
        values = _finite(
            f(np.expand_dims(at, (*range(1, dim + 1),)) + np.multiply.outer(steps, grid))
        )
        roughness = _inner_roughness(values, order).reshape(len(at), -1)
        top, move = roughness.max(axis=1), moves[roughness.argmax(axis=1)]
        at, highest = at + steps[:, None] * move, np.maximum(highest, top)
        falls = top * _fall(order) < last
        drowned = top <= _noise(order, dim) * abs(values).reshape(len(at), -1).max(axis=1)
        # A point with a long, narrow ridge lies far from the roughest node. The grid climbs to it.
        rises = (abs(move).max(axis=1) == reach) & (top > 1.06 * before)
        climbs = rises & (falls | (before > 0)) & ~drowned
        resolved = falls & fading | drowned & (falls | fading)
        ended, lost = (resolved | drowned | (steps < FINEST)) & ~climbs, _near(at, *away)
        features += [
            Feature(wrap(at[k]), steps[k], bool(resolved[k]), highest[k])
            for k in np.flatnonzero(ended & ~lost)
        ]
        state = zip((steps, top, last, fading), (steps / 2, 0 * top, top, falls), strict=True)
        going = ~ended & ~lost
        steps, before, last, fading = (np.where(climbs, a, b)[going] for a, b in state)
        at, highest = at[going], highest[going]
    # Where the budget ran out, only a roughness that was falling counts as resolved.
    return features + list(map(Feature, wrap(at), steps, fading.tolist(), highest))


def distinct(features: Sequence[Feature]) -> list[Feature]:
    """The features, each only once."""
    kept: list[Feature] = []
    for new in features:
        if not any(abs(wrap(new.at - old.at)).max() < 6 * max(new.step, old.step) for old in kept):
            kept.append(new)
    return kept


def beside(
    f: Values, point: Reals, distance: float = 2e-4, budget: float = math.inf
) -> list[Feature]:
    """The singular places at about this distance from a point. A curve through it has some."""
    starts = point + distance * np.concatenate([np.eye(len(point)), -np.eye(len(point))])
    found = zoom(f, starts, 0.4 * distance, away=([point], 0.1 * distance), budget=budget)
    return [feature for feature in found if not feature.resolved]


def _fall(order: int) -> float:
    """By how much the roughness of a smooth function falls at least, when the step halves."""
    return float(2 ** (0.8 * order))


def _noise(order: int, dim: int) -> float:
    return float(2**order * dim * 1e-15)


def _finite(values: Array) -> Array:
    return np.where(np.isfinite(values), values, 0.0)


def _near(points: Reals, known: Sequence[Reals], distance: float) -> Array:
    apart = abs(wrap(points[:, None] - np.reshape(known, (-1, points.shape[1]))))
    near: Array = (apart.max(axis=2) < distance).any(axis=1)
    return near


def _periodic_roughness(values: Array, order: int, stride: int) -> Reals:
    taps = np.zeros(order * stride + 1)
    taps[::stride] = [(-1) ** k * math.comb(order, k) for k in range(order + 1)]
    along = (ndimage.correlate1d(values, taps, axis, mode="wrap") for axis in range(values.ndim))
    roughness: Reals = sum(map(abs, along), np.zeros(values.shape))
    return roughness


def _inner_roughness(values: Array, order: int) -> Reals:
    """On the grids [start, ...], without the margins that the differences need."""
    inner, dim = slice(order // 2, -order // 2), values.ndim - 1
    bars = (values[:, *(inner if a != b else slice(None) for a in range(dim))] for b in range(dim))
    roughness: Reals = np.sum([abs(np.diff(bar, order, n + 1)) for n, bar in enumerate(bars)], 0)
    return roughness


@lru_cache
def _grids(dim: int) -> tuple[Reals, Reals]:
    """The steps to the nodes of a grid [..., axis], and to its inner ones [node, axis]."""
    order, reach = _STENCILS[dim]
    grid, inner = (
        np.moveaxis(np.indices((2 * n + 1,) * dim) - n, 0, -1) for n in (reach + order // 2, reach)
    )
    return grid.astype(float), inner.reshape(-1, dim).astype(float)
