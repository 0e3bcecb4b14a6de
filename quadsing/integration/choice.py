"""Choosing the rule for an integral, from what is declared and what the checks find."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.integration import extrapolated
from quadsing.integration.checks import inward
from quadsing.integration.checks.findings import Findings, keeps, measure, search
from quadsing.integration.checks.symmetry import symmetry_of
from quadsing.integration.corrected import CorrectedRule, can_expand
from quadsing.integration.job import ROUNDING_MESSAGE, Job, estimate
from quadsing.integration.settling import worst_error
from quadsing.integration.smooth import smooth_rule
from quadsing.rates.estimate import Estimate, plain
from quadsing.rules.folded import Symmetry
from quadsing.rules.iterated.rule import iterated_rule

NOT_INTEGRABLE = "The function does not seem to be integrable."
_MEASURED = "The order of a point was measured, to some nine digits. Declare it exactly."

#: With more nodes than these, meshes are likely to cost more than the iterated rule.
_MESH_NODES = {1: 3e4, 2: 1.5e6, 3: 1.5e7}
_QUICK = 4e5  # nodes for an attempt that may well fail
#: Meshes that agree this well, relatively, have felt whatever a search could find.
_SELF_EVIDENT = 1e-9
_SCATTER = 5  # across a jump the errors of meshes are as if random, and may agree by accident
_VERY_SYMMETRIC = 16
_MOST_ITERATED_AXES = 4
_JOINT_ENTRIES = 18  # more entries than these seldom have their peaks in the same places


def solve(job: Job) -> Estimate:
    """The mean of a function of one variable, by the first rule that meets the tolerance."""
    if job.shape and job.singularities:
        return _by_entries(job)
    affordable = inward.COST * len(job.singularities) < job.budget.left / 3
    departures = [inward.departure(job.periodic, s) for s in job.f.singularities if affordable]
    if departures and not any(departures) and job.allowed(job.size) <= _SELF_EVIDENT * job.size:
        first = _around_points(job, min(_QUICK, job.budget.left / 2))
        if job.is_met_by(first) and not first.message:
            return first
    found = search(job)
    if found.idle and not job.singularities:
        return solve(_without(job, found.idle))
    measure(job, found, departures)
    if job.shape and found.points and not found.rough:
        return _by_entries(job)
    attempts = []
    for rule in _rules(job, found):
        attempts.append(last := rule(job, found))
        if job.is_met_by(last):
            return last
        if last.message == ROUNDING_MESSAGE and worst_error(last) < 1e-11 * job.size:
            break
    return min(attempts, key=lambda e: (e.message != NOT_INTEGRABLE, worst_error(e)))


def _rules(job: Job, found: Findings) -> list[Callable[[Job, Findings], Estimate]]:
    if job.dim > _MOST_ITERATED_AXES or job.budget.most < 40**job.dim + 1000:
        return [_on_meshes]
    hopeless = found.rough and not (found.bounded and job.dim > 3)
    return [_iterated, _on_meshes] if hopeless else [_on_meshes, _iterated]


def _on_meshes(job: Job, found: Findings) -> Estimate:
    most = _MESH_NODES.get(job.dim, math.inf)
    if found.points and not job.shape:
        share = 0.7 if found.departure else 1.0
        declared = replace(
            job, singularities=found.points, tol=share * job.tol, rtol=share * job.rtol
        )
        result = _around_points(declared, min(4 * most, job.budget.left), found.coarsest)
    else:
        result = _smooth(job, found, most)
    met, result = job.is_met_by(result), replace(result, error=result.error + found.departure)
    if met and not job.is_met_by(result):
        result = replace(result, message=_MEASURED)
    if found.rough and found.bounded and not found.points:
        return replace(result, error=_SCATTER * result.error)
    # A mesh cannot vouch for what it does not resolve.
    return replace(result, converged=False, message=found.rough) if found.rough else result


def _smooth(job: Job, found: Findings, most: float) -> Estimate:
    start, origin = found.coarsest, (0.0,) * job.dim
    costly = (2 * start) ** job.dim > 2e4 or job.dim > 3
    symmetry = symmetry_of(job, origin) if costly else Symmetry(origin)
    limit, survey = min(most, job.budget.left), (found.survey.shape[0], found.mean)
    if symmetry.count(3 * start) < limit / 4 or start == 1:
        return smooth_rule(job, start, limit, symmetry, survey)
    # The peaks are too narrow for the meshes. A few small ones give a value, and no more.
    result = smooth_rule(job, 1, min(limit, _QUICK) / 4, symmetry, survey)
    return replace(result, error=result.error + math.inf, converged=False)


def _around_points(job: Job, limit: float, coarsest: int = 1) -> Estimate:
    """With much symmetry, large meshes are cheaper than an expansion."""
    end, points = job.budget.spent + limit, job.f.singularities
    foldable = job.dim > 2 and extrapolated.alignment(job.f)[1]
    foldable = foldable and not any(s.logarithm for s in points)
    symmetry = symmetry_of(job, points[0].at) if foldable else Symmetry(points[0].at)
    if not can_expand(job, limit):
        return extrapolated.around_points(job, end - job.budget.spent, symmetry, coarsest)
    attempts = []
    if symmetry.order >= _VERY_SYMMETRIC:
        attempts.append(extrapolated.around_points(job, min(_QUICK, limit / 3), symmetry, coarsest))
        if job.is_met_by(attempts[0]) or not can_expand(job, end - job.budget.spent):
            return attempts[0]
    attempts.append(CorrectedRule(job, end - job.budget.spent, coarsest).run())
    return min(attempts, key=lambda e: (not job.is_met_by(e), e.error))


def _iterated(job: Job, found: Findings) -> Estimate:
    if job.budget.most < 2 * 20**job.dim + 1000:
        return estimate(found.mean, math.inf, "", converged=False)
    if math.prod(job.shape) > _JOINT_ENTRIES:
        return _by_entries(job)
    hints = [*(s.at for s in job.f.singularities), *(x.at for x in (*found.sharp, *found.narrow))]
    function, mirrors = (lambda x: job(x % 1)) if job.in_cell else job, _mirrors(job, found)
    value, error, _, reason = iterated_rule(
        function, job.dim, job.tol, job.budget.most, job.rtol, hints, mirrors
    )
    message = {"rounding": ROUNDING_MESSAGE, "not integrable": NOT_INTEGRABLE}.get(reason, "")
    return estimate(value, error, "iterated adaptive", converged=not reason, message=message)


def _mirrors(job: Job, found: Findings) -> dict[int, float]:
    features, signs = [*found.sharp, *found.narrow], 1 - 2 * np.eye(job.dim)
    axes = symmetry_of(job, (0.0,) * job.dim).mirrors if features or job.singularities else ()
    return {
        n: 0.0 for n in axes if not features or keeps(job, features, partial(np.multiply, signs[n]))
    }


def _by_entries(job: Job) -> Estimate:
    parts = [solve(job.entry(index)) for index in np.ndindex(job.shape)]
    value, error = (
        np.reshape([getattr(p, n) for p in parts], job.shape) for n in ("value", "error")
    )
    return replace(sum(parts[1:], parts[0]), value=plain(value), error=plain(error))


def _without(job: Job, idle: list[int]) -> Job:
    """The same mean over fewer axes. A singular line along an idle axis becomes a point."""
    kept = np.delete(np.eye(job.dim), idle, axis=0)

    def function(points: Reals) -> Array:
        return job.function(points @ kept)

    return replace(job, function=function, dim=len(kept), lattice=None, whole=None, features=())
