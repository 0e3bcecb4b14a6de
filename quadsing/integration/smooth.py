"""The plain trapezoidal rule on growing meshes, for a function that a mesh can resolve."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from quadsing.integration.job import EPSILON, ROUNDING_MESSAGE, Job, estimate, total
from quadsing.integration.settling import remaining, stalled
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rules.folded import Symmetry, folded_nodes

RULE = "trapezoidal"
COARSEST = {1: 16, 2: 8, 3: 5}

_GROWTH = {1: 1.3, 2: 1.2}
_WORTH_FOLDING = 8


def smooth_rule(
    job: Job, start: int, limit: float, symmetry: Symmetry, survey: tuple[int, Any]
) -> Estimate:
    """Meshes from `start` points an axis, with at most `limit` nodes in all.

    Each mesh has a shift of its own, or is bent, so that no two alias alike. While they are coarser
    than the survey, of which the size and the mean are given, they must agree with that too.
    """
    folds = symmetry.order >= _WORTH_FOLDING
    shifts = np.random.default_rng(job.dim)
    means: list[Any] = []
    estimates = [estimate(survey[1], math.inf, RULE)]
    for m in sizes(max(start, COARSEST.get(job.dim, 3)), _GROWTH.get(job.dim, 1.13)):
        if (limit := limit - (symmetry.count(m) if folds else m**job.dim)) < 0:
            break
        shift = shifts.uniform(0.1, 0.9, job.dim)
        mean, size = (
            folded_mean(job, symmetry, m) if folds else job.mean(Mesh([m] * job.dim, shift))
        )
        means.append(mean)
        rounding = 4 * EPSILON * np.maximum(size, job.size)
        error = np.maximum(remaining(means, 10 * rounding), (m < survey[0]) * abs(mean - survey[1]))
        estimates.append(estimate(mean, error + rounding, RULE))
        # More digits than were asked for cost little here, and show the foot of a narrow peak.
        allowed = job.allowed(mean)
        if np.all(error + rounding <= np.clip(1e-8 * np.max(size), 1e-4 * allowed, allowed)):
            break
        if best := stalled(estimates, size):
            return replace(best, message=ROUNDING_MESSAGE * (not job.is_met_by(best)))
    return estimates[-1]


def folded_mean(job: Job, symmetry: Symmetry, m: int, period: int = 1) -> tuple[Any, Any]:
    """Like `Job.mean`, on the bent mesh of m points an axis."""
    sums = [job.weighted(*run) for run in folded_nodes(symmetry, m, period)]
    return sums[0] if len(sums) == 1 else (total([s for s, _ in sums]), total([s for _, s in sums]))


def sizes(m: int, growth: float, period: int = 1) -> Iterator[int]:
    """Rising multiples of `period`, from m."""
    while True:
        yield m
        m = max(m + period, period * round(m * growth / period))
