"""Integration by extrapolating the trapezoidal rule, which needs no expansion, only its powers."""

import itertools
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integration.job import EPSILON, ROUNDING_MESSAGE, Job, estimate, require_finite
from quadsing.integration.settling import FEWEST_VALUES, remaining, stalled
from quadsing.integration.smooth import folded_mean, sizes
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rules.folded import Symmetry, joined_nodes
from quadsing.rules.punctured import trapezoid

RULE = "extrapolated"

_GROWTH = 1.2
_MOST_POWERS = 7
_LONGEST_PERIOD = 24
_FEWEST_MESHES = 6  # fewer may agree by accident
_ONE_CALL = 8192

#: Some sizes of meshes, the means on them, and a mean modulus.
Round = tuple[list[int], list[Any], float]


def around_points(job: Job, limit: float, symmetry: Symmetry, coarsest: int) -> Estimate:
    """On folded meshes that keep each singular point at a corner between the nodes."""
    period = alignment(job.f)[1] or 1
    ample = symmetry.count(24 * period) < limit / 10
    meshes = sizes(max(5 if ample else 2, coarsest // period) * period, _GROWTH, period)

    def rounds(left: float) -> Iterator[Round]:
        """The first meshes are so small that they share one call of the function."""
        small: list[int] = []
        m, count = next(meshes), 0
        while (count := count + symmetry.count(m)) <= min(_ONE_CALL, left):
            small, m = [*small, m], next(meshes)
        if small:
            points, weights, starts = joined_nodes(symmetry, (*small,), period)
            require_finite(terms := job(points) * weights, points)
            left -= len(points)
            yield (
                small,
                [part.sum() for part in np.split(terms, starts)],
                abs(terms).sum() / len(small),
            )
        while (left := left - symmetry.count(m)) >= 0:
            mean, size = folded_mean(job, symmetry, m, period)
            yield [m], [mean], size
            m = next(meshes)

    return _limit(job, rounds(limit), [_powers(job.f, gap) for gap in (2, 1)])


def around_sets(job: Job, f: Integrand, limit: float) -> Estimate:
    """For two variables, on meshes that have nodes on the singular sets, and puncture them."""
    origin, period = alignment(f)
    period = period if period and (FEWEST_VALUES * period) ** f.dim <= limit else 1

    def rounds(left: float) -> Iterator[Round]:
        for m in sizes(max(period, 2), _GROWTH, period):
            if (left := left - m**f.dim) < 0:
                return
            job.budget.spent += m**f.dim
            mean = trapezoid(f, Mesh((m,) * f.dim, m * origin))
            yield [m], [mean], max(abs(mean), job.size)

    series = [_powers(f, gap, offset) for gap in (2, 1) for offset in (False, True)]
    return _limit(job, rounds(limit), series)


def alignment(f: Integrand) -> tuple[Reals, int | None]:
    """A node on the first singularities, and the step in m that keeps the others on nodes too."""
    if len(f.singularities) == f.variables == 1:
        return np.array(f.singularities[0].at), 1
    forms = np.array([s.coefficients for s in f.singularities], dtype=float)
    sides = np.array([s.at for s in f.singularities])
    first = [0, *np.flatnonzero((forms != forms[0]).any(axis=1))[:1]]
    origin = np.linalg.lstsq(forms[first], sides[first])[0]
    offsets = (forms @ origin - sides).ravel()
    fractions = [Fraction(x).limit_denominator(_LONGEST_PERIOD) for x in offsets]
    aligned = all(abs(q - x) < 1e-12 for q, x in zip(fractions, offsets, strict=True))
    return origin.ravel(), math.lcm(*(q.denominator for q in fractions)) if aligned else None


def _limit(job: Job, rounds: Iterable[Round], series: list[tuple[float, ...]]) -> Estimate:
    """Each series of powers gives a limit on each mesh. The one that settles best is taken."""
    meshes: list[int] = []
    means: list[Any] = []
    estimates = [estimate(math.nan, math.inf, RULE, converged=False)]
    for new, values, size in rounds:
        meshes, means = meshes + new, means + values
        weights, gains = _weights((*meshes,), (*series,))
        limits = means[-1] + weights @ (np.array(means) - means[-1])  # [mesh, series]
        rounding = EPSILON * size * (4 + gains)
        errors = remaining(limits, 10 * rounding) + rounding
        best, enough = errors.argmin(), len(meshes) >= _FEWEST_MESHES
        powers = series[best][: len(meshes) - 1]
        estimates.append(
            estimate(limits[-1, best], errors[best], RULE, converged=enough, powers=powers)
        )
        if job.is_met_by(estimates[-1]):
            break
        if rounded := stalled(estimates, size):
            return replace(rounded, message=ROUNDING_MESSAGE)
    return estimates[-1]


@lru_cache(maxsize=64)
def _weights(meshes: tuple[int, ...], series: tuple[tuple[float, ...], ...]) -> tuple[Reals, Reals]:
    """Weights [last mesh, series, mesh] that sum to one and annihilate the first powers.

    Also how much those for the finest mesh amplify noise, [series].
    """
    weights = np.zeros((len(meshes), len(series), len(meshes)))
    for last, (n, powers) in itertools.product(range(len(meshes))[-6:], enumerate(series)):
        used = slice(max(last - len(powers), 0), last + 1)
        ratios = meshes[last] / np.array(meshes[used])
        terms = ratios ** np.array([0, *powers])[: len(ratios), None]
        weights[last, n, used] = np.linalg.solve(terms, np.eye(len(ratios))[0])
    return weights[-6:], abs(weights[-1]).sum(axis=1)


def _powers(f: Integrand, gap: int, offset: bool = False) -> tuple[float, ...]:
    """d + γ from each singularity and 2 d + Σ γ from each crossing, in steps of `gap`.

    With `offset`, also the factors m^−d from a smooth part that the punctured nodes miss.
    """
    starts = [f.d + s.order for s in f.singularities]
    starts += [f.d + start for start in starts] * offset
    starts += [2 * f.d + order for _, order in f.singularity_class.crossings()]
    powers = {round(start + gap * j, 12) for start in starts for j in range(_MOST_POWERS)}
    return tuple(sorted(powers | ({f.d, f.dim} if offset else set()))[:_MOST_POWERS])
