"""A product's mean as the sum over sites of its factors' true Fourier coefficients.

This needs neither the orders nor a mesh that fits the singular points, and takes peaks of any
width. The coefficients come from a product grid whose nodes crowd toward each factor's places. The
sum is cut off by a smooth window, which costs nothing if its terms decay or oscillate, and leaves
known powers of the window's radius if three singular sets meet.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, reduce
from typing import Any

import numpy as np
from scipy import special

from quadsing.arrays import Array, Reals
from quadsing.integration.job import Job, estimate
from quadsing.integration.settling import worst_error
from quadsing.integration.two_loops.factors import Factor
from quadsing.integration.two_loops.limits import RULE, best_limit, ladder
from quadsing.rates.estimate import Estimate
from quadsing.rules.convolved import multiples, on_grid

#: The largest |n| along an axis, in each round.
_RADII = {1: (64, 256, 1024, 2048), 2: (24, 48, 96, 192, 384, 768), 3: (16, 26, 40, 62, 92)}
_MOST_NODES = 2**25
_WINDOWS = 1.13 ** np.arange(-11.0, 1)


def over_sites(job: Job, factors: Mapping[str, Factor], meeting: Sequence[float]) -> Estimate:
    """`meeting` are the leading powers that the sum's tail has, if it has any."""
    d, counts = job.dim // 2, multiples(factors)[0]
    distinct = list(dict.fromkeys(factors.values()))
    series = [sorted(ladder(meeting, gap)) for gap in (2, 1)]
    digits = min(max(math.log(job.size / job.allowed(job.size)), 10), 30)
    means = cache(lambda a: a.mean(0.05 * job.allowed(job.size) * a.job.size / job.size))
    best, before = estimate(math.nan, math.inf, RULE), None
    for level, radius in enumerate(_RADII[d][digits > 18 :]):
        # The grids grow finer and deeper too, so that the change between rounds shows their error.
        fineness, nearest = digits + level, 1e-5 / 3**level
        reach = {
            a: radius * max(abs(counts[k]) for k in factors if factors[k] is a) for a in distinct
        }
        grids = {a: [_axis(x, reach[a], fineness, nearest) for x in a.places.T] for a in distinct}
        costs = [math.prod(len(x) for x, _ in grid) for grid in grids.values()]
        if (
            sum(costs) > job.budget.most
            or max(*costs, (2 * max(reach.values())) ** d) > _MOST_NODES
        ):
            break
        tables = {a: _coefficients(a, grids[a], reach[a], means) for a in distinct}
        terms: Any = 1.0
        for form, a in factors.items():
            sites = reach[a] + counts[form] * np.arange(-radius, radius + 1)
            terms *= tables[a][0][np.ix_(*[sites] * d)]
        terms = terms.real if all(a.is_real for a in distinct) else terms
        doubt = sum(tables[a][1] * job.size / a.job.size for a in factors.values())
        radii = radius * _WINDOWS
        sums, boxes = ([_windowed(terms, r, smooth) for r in radii] for smooth in (True, False))
        limits = best_limit(radii, sums, series, job.size), best_limit(radii, boxes, [[]], job.size)
        limit = min(limits, key=worst_error)
        change = abs(_windowed(terms, before[0]) - before[1]) if before else math.inf
        best, before = replace(limit, error=limit.error + change + doubt), (radius, sums[-1])
        if job.is_met_by(best):
            break
    return best


def _axis(places: Reals, radius: int, digits: float, nearest: float) -> tuple[Reals, Reals]:
    """Nodes and weights: even between the places, and a geometric progression toward each.

    On an arc of length L they are x = h [s(t/h) − s((t − L)/h)] at even steps in t, with
    s(u) = log(1 + e^u). A singular point of the other axes lies π h / 2 off the real line in t.
    """
    step = 1 / (1.5 * radius + digits)
    ratio = np.pi**2 / digits
    h, cuts = step / ratio, np.sort(places % 1)
    nodes, weights = [], []
    for start, length in zip(cuts, np.diff(cuts, append=cuts[0] + 1), strict=True):
        if length < 1e-7:
            continue
        count = math.ceil((length / 2 + h * math.log(h / nearest)) / step)
        u = length / (2 * h) + ratio * np.arange(-count, count + 1)
        nodes.append(start + h * (np.logaddexp(0, u) - np.logaddexp(0, u - length / h)))
        w = -math.expm1(-length / h) * step * special.expit(u) * special.expit(length / h - u)
        w[[0, -1]] += (length - w.sum()) / 2  # for the rest of the progression
        weights.append(w)
    return np.concatenate(nodes), np.concatenate(weights)


def _coefficients(
    factor: Factor, grid: list[tuple[Reals, Reals]], reach: int, means: Callable[[Factor], Estimate]
) -> tuple[Array, float]:
    """The Fourier coefficients [n_1, ..., n_d], and the error that they have in common.

    What lies closer to a singular point than the grid reaches adds the same to each, apart from
    the point's phase. It is what the grid's mean lacks of the true one.
    """
    values, sites = on_grid(factor.f, [x for x, _ in grid]), np.arange(-reach, reach + 1)
    cores = np.array([_core(values, grid, place) for place in factor.places])
    for x, w in grid:
        values = np.tensordot(values, w[:, None] * np.exp(-2j * np.pi * np.outer(x, sites)), (0, 0))
    if (size := 100 * cores.sum()) <= 0.05 * factor.job.allowed(factor.job.size):
        return values, size
    mean = means(factor)
    lacking = mean.value - values[(reach,) * len(grid)]
    for place, part in zip(factor.places, cores / cores.sum(), strict=True):
        phases = [np.exp(-2j * np.pi * sites * x) for x in place]
        values += reduce(np.multiply.outer, phases, lacking * part)
    return values, mean.error


def _core(values: Array, grid: list[tuple[Reals, Reals]], place: Reals) -> Any:
    """The sum over the nodes that lie next to a place."""
    nearest = [
        np.argsort(abs((x - c + 0.5) % 1 - 0.5))[:2] for (x, _), c in zip(grid, place, strict=True)
    ]
    weights = reduce(np.multiply.outer, [w[k] for (_, w), k in zip(grid, nearest, strict=True)])
    return abs(values[np.ix_(*nearest)] * weights).sum()


def _windowed(terms: Array, radius: float, smooth: bool = True) -> Any:
    """The sum over a box, or under a window that is flat at the origin and gone at the radius."""
    u = np.clip(abs(np.arange(len(terms)) - len(terms) // 2) / radius, 1e-9, 1 - 1e-9)
    window = special.erfc(3 * (u - 0.5) / np.sqrt(u * (1 - u))) / 2 if smooth else 1.0 * (u < 0.999)
    return reduce(lambda part, _: part @ window, terms.shape, terms)
