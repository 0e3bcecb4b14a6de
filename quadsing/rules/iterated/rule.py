"""The mean over the cell as an integral of integrals, each of them adaptive.

Kaye, Beck, Barnett, Van Muñoz and Parcollet, SciPost Phys. 15, 062: a peak of width w along a
surface is a few points on each line, so it costs a power of log(1/w), not of 1/w.
"""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.rules.iterated.landmarks import marks_at
from quadsing.rules.iterated.lines import line_means
from quadsing.rules.iterated.sampler import OutOfBudget, Sampler
from quadsing.rules.iterated.survey import first_cuts

#: Whatever is asked, this many digits are sought, so that the foot of a narrow peak shows.
_LOOSEST = {1: 1e-11, 2: 1e-8, 3: 1e-5}
_ATTEMPTS = 3


class Outcome(NamedTuple):
    """`reason` is "" if the tolerance was met, else "budget", "rounding" or "not integrable"."""

    value: Array
    error: Reals
    evaluations: int
    reason: str


def iterated_rule(
    function: Callable[[Reals], Any],
    dim: int,
    tol: float,
    budget: float,
    rtol: float = 0.0,
    hints: Iterable[Any] = (),
    mirrors: Mapping[int, float] | None = None,
) -> Outcome:
    """The mean of a function of period 1, each entry within max(tol, rtol |value|).

    Args:
        function: Maps points [point, axis] to real or complex values [point, ...].
        hints: Points [point, axis] at which a feature may lie that is too narrow to be found.
        mirrors: For some axes, a c such that the function is even about x = c. It is not checked.
    """
    f, mirrors = Sampler(function, dim, budget), mirrors or {}
    points = np.array(list(hints), float).reshape(-1, dim)
    for axis, c in mirrors.items():
        points[:, axis] = c + abs((points[:, axis] - c + 0.5) % 1 - 0.5)
    unbounded = np.full(f.shape, math.inf)
    best = Outcome(f.rough_mean, unbounded, 0, "budget")
    goal = np.maximum(tol, rtol * abs(best.value) / 4)
    goal = np.minimum(goal, _LOOSEST.get(dim, 1e-3) * f.size or math.inf)
    # Part of the budget is kept for a rough answer, should the accurate one not finish.
    f.allowed, hurried = 0.8 * budget, False
    for attempt in range(_ATTEMPTS):
        try:
            value, error = _mean(f, goal, points, mirrors, attempt)
        except OutOfBudget:
            if hurried or np.isfinite(best.error).all():
                return best._replace(evaluations=f.evaluations, reason="budget")
            f.allowed, hurried, goal = budget, True, np.maximum(goal, 1e-2 * f.size)
            continue
        wanted = np.maximum(tol, rtol * abs(value))
        if (met := (error <= wanted).all()) or hurried:
            return Outcome(value, error, f.evaluations, "" if met else "budget")
        if error.min() > 0.02 * max(f.size, abs(value).max()):
            return Outcome(value, unbounded, f.evaluations, "not integrable")
        if error.max() < best.error.max():
            best = Outcome(value, error, 0, "rounding")
        if (error > 3 * goal).any():
            break
        goal = np.minimum(goal, wanted) / 4
    return best._replace(evaluations=f.evaluations)


def _mean(
    f: Sampler, tol: Reals, hints: Reals, mirrors: Mapping[int, float], seed: int
) -> tuple[Array, Reals]:
    """One pass through all the integrals. The error is that of the entry nearest its tolerance."""
    tol = np.maximum(np.broadcast_to(tol, f.shape), max(1e-15 * f.size, 1e-280))
    f.scales = np.repeat(tol.min() / tol.ravel(), 1 + f.complex)
    cuts = first_cuts(f, tol.min(), mirrors, seed)
    volume = math.prod(axis[-1] - axis[0] for axis in cuts)
    goal = np.array([tol.min() * volume / (1 + f.complex) ** 0.5])
    means, _ = line_means(f, cuts, np.empty((0, 1)), goal, *marks_at(hints))
    value = means.values[:, 0] / f.scales / volume
    error = (means.error[0] + 4 * means.jitter[0]) * tol / goal[0]
    return (value.view(complex) if f.complex else value).reshape(f.shape), error
