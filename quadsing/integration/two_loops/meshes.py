"""The limit of the trapezoidal rule on a product, each mesh by FFT.

A singular factor of order γ brings the powers d + γ + j of 1/m, two of them the sums of these, and
three whose sets pass through one point 2 d + Σ γ + j. Where that last family meets one of the
first there is a logarithm. For even singularities j is even.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy import fft

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integration.extrapolated import alignment
from quadsing.integration.job import Job, estimate
from quadsing.integration.settling import worst_error
from quadsing.integration.two_loops.limits import RULE, best_limit, ladder
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rules.punctured import trapezoid

_GROWTH = {1: 1.3, 2: 1.2, 3: 1.12}
_FEWEST_MESHES = 7


def on_meshes(job: Job, f: Integrand, coarsest: int, most_nodes: float) -> Estimate:
    """On meshes that all lie alike to the singular sets, and have no node on them."""
    origin, period = alignment(f) if f.singularities else (np.zeros(f.dim), 1)
    best, series = estimate(math.nan, math.inf, RULE), list(_series(f))
    sizes, values = [], []
    for m in _sizes(job, f.d, coarsest, period or 1, most_nodes):
        sizes.append(m)
        values.append(trapezoid(f, Mesh((m,) * f.dim, m * origin + _stagger(f.d))))
        if not period:
            best = _scattered(values)
        elif len(sizes) >= _FEWEST_MESHES:
            limit = best_limit(sizes, values, series, max(job.size, abs(values[-1])))
            # A limit that a finer mesh contradicts was an accident.
            best = replace(best, error=max(best.error, abs(best.value - limit.value) - limit.error))
            best = min(limit, best, key=worst_error)
        if job.is_met_by(best):
            break
    return best if math.isfinite(best.error) or not values else _scattered(values)


def on_scattered_meshes(job: Job, f: Integrand, most_nodes: float) -> Estimate:
    """For factors that are rough along curves, whose rule follows no series."""
    rng, values = np.random.default_rng(0), []
    for m in _sizes(job, f.d, 16, 1, most_nodes):
        values.append(trapezoid(f, Mesh((m,) * f.dim, rng.random(f.dim))))
        if job.is_met_by(_scattered(values)):
            break
    return _scattered(values or [math.nan])


def meeting_powers(f: Integrand) -> list[float]:
    """2 d + Σ γ for each point that three singular sets pass through."""
    return [2 * f.d + order for sets, order in f.singularity_class.crossings() if len(sets) == 3]


def _scattered(values: Sequence[complex]) -> Estimate:
    spread = abs(np.subtract(values[-_FEWEST_MESHES:], values[-1])).max()
    return estimate(values[-1], 3 * spread if len(values) >= _FEWEST_MESHES else math.inf, RULE)


def _series(f: Integrand) -> Iterator[list[float]]:
    singles = [f.d + s.order for s in f.singularities]
    logarithms = [f.d + s.order for s in f.singularities if s.logarithm]
    two = itertools.combinations(f.singularities, 2)
    pairs = [2 * f.d + a.order + b.order for a, b in two if a.on != b.on]
    for gap in (2, 1):
        first, meeting = ladder(singles, gap), ladder(meeting_powers(f), gap)
        twice = (first & meeting) | ladder(logarithms, gap)
        yield sorted([*(first | meeting | ladder(pairs, gap)), *twice])
        if meeting:  # A pair's terms are multiples of the third factor's smooth part there.
            yield sorted([*(first | meeting), *twice])


def _stagger(d: int) -> Reals:
    """Shifts of x1 and x2, in steps, that also keep x2 ± x1 off the nodes. Halves keep parity."""
    if d == 1:
        return np.array([0.5, 0.25])
    return np.where(np.r_[np.arange(d) % 3 != 1, np.arange(d) % 3 != 0], 0.5, 0.0)


def _sizes(job: Job, d: int, coarsest: int, period: int, most_nodes: float) -> Iterator[int]:
    """Rising multiples of the period that have fast transforms and fit the budget."""
    affordable = (np.clip(job.budget.most, 0, 4 * most_nodes) / 200) ** (1 / d)
    count = -(-max(min(max(coarsest, 6), int(affordable)), 1) // period)
    while (nodes := (count * period) ** d) <= most_nodes and 3 * nodes <= job.budget.most:
        yield count * period
        count = max(count + 1, round(count * _GROWTH.get(d, 1.08)))
        count = fft.next_fast_len(count) if count > 64 else count
