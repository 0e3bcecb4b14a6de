"""Integration by extrapolating the trapezoidal rule, which needs no expansion, only its powers."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integration.job import EPSILON, ROUNDING_MESSAGE, Job, estimate
from quadsing.integration.settling import FEWEST_VALUES, remaining, stalled
from quadsing.integration.smooth import folded_mean, sizes
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rules.folded import Symmetry
from quadsing.rules.punctured import trapezoid

RULE = "extrapolated"

_GROWTH = 1.2
_MOST_POWERS = 7
_LONGEST_PERIOD = 24


def around_points(job: Job, limit: float, symmetry: Symmetry, coarsest: int) -> Estimate:
    """On folded meshes that keep each singular point at a corner between the nodes."""
    period = alignment(job.f)[1] or 1
    ample = symmetry.count(24 * period) < limit / 10
    meshes = sizes(max(5 if ample else 2, coarsest // period) * period, _GROWTH, period)
    mean = partial(folded_mean, job, symmetry, period=period)
    return _limit(job, meshes, mean, symmetry.count, limit, [_powers(job.f, gap) for gap in (2, 1)])


def around_sets(job: Job, f: Integrand, limit: float) -> Estimate:
    """For two variables, on meshes that have nodes on the singular sets, and puncture them."""
    origin, period = alignment(f)
    period = period if period and (FEWEST_VALUES * period) ** f.dim <= limit else 1

    def mean(m: int) -> tuple[complex, float]:
        job.budget.spent += m**f.dim
        value = trapezoid(f, Mesh((m,) * f.dim, m * origin))
        return value, max(abs(value), job.size)

    series = [_powers(f, gap, offset) for gap in (2, 1) for offset in (False, True)]
    meshes = sizes(max(period, 2), _GROWTH, period)
    return _limit(job, meshes, mean, lambda m: m**f.dim, limit, series)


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


def _limit(
    job: Job,
    meshes: Iterable[int],
    mean: Callable[[int], tuple[Any, Any]],
    cost: Callable[[int], int],
    limit: float,
    series: list[tuple[float, ...]],
) -> Estimate:
    """Each series of powers gives a limit after each mesh. The one that settles best is taken."""
    done: tuple[int, ...] = ()
    means: list[Any] = []
    limits: dict[tuple[float, ...], list[Any]] = {powers: [] for powers in series}
    estimates = [estimate(math.nan, math.inf, RULE)]
    for m in meshes:
        if (limit := limit - cost(m)) < 0:
            break
        value, size = mean(m)
        done, means = (*done, m)[-_MOST_POWERS - 1 :], [*means, value][-_MOST_POWERS - 1 :]
        candidates = []
        for powers, values in limits.items():
            weights, gain = _weights(done, powers)
            values.append(value + weights @ (np.array(means) - value))
            rounding = EPSILON * size * (4 + gain)
            error = remaining(values, 10 * rounding) + rounding
            candidates.append((error, values[-1], powers[: len(done) - 1]))
        error, value, powers = min(candidates, key=lambda candidate: candidate[0])
        estimates.append(estimate(value, error, RULE, powers=powers))
        # A few meshes may agree by accident, so the last two limits must be good.
        if len(done) > FEWEST_VALUES + 1 and error <= job.allowed(value):
            break
        if best := stalled(estimates, size):
            return replace(best, message=ROUNDING_MESSAGE * (not job.is_met_by(best)))
    return replace(estimates[-1], converged=len(done) > FEWEST_VALUES + 1)


@lru_cache(maxsize=256)
def _weights(meshes: tuple[int, ...], powers: tuple[float, ...]) -> tuple[Reals, float]:
    """Weights that sum to one and annihilate the first powers, and how they amplify noise."""
    terms = (meshes[-1] / np.array(meshes)) ** np.array([0, *powers])[: len(meshes), None]
    weights = np.linalg.solve(terms, np.eye(len(meshes))[0])
    return weights, float(abs(weights).sum())


def _powers(f: Integrand, gap: int, offset: bool = False) -> tuple[float, ...]:
    """d + γ from each singularity and 2 d + Σ γ from each crossing, in steps of `gap`.

    With `offset`, also the factors m^−d from a smooth part that the punctured nodes miss.
    """
    starts = [f.d + s.order for s in f.singularities]
    starts += [f.d + start for start in starts] * offset
    starts += [2 * f.d + order for _, order in f.singularity_class.crossings()]
    powers = {round(start + gap * j, 12) for start in starts for j in range(_MOST_POWERS)}
    return tuple(sorted(powers | ({f.d, f.dim} if offset else set()))[:_MOST_POWERS])
