"""The mean of an integrand to a tolerance, with the reason if it is missed."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from quadsing.integrands.evaluation import call_plainly, may_use_jax
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import glance, sample_points, seam_in_words
from quadsing.integration import extrapolated
from quadsing.integration.choice import solve
from quadsing.integration.job import Budget, Job
from quadsing.integration.settling import worst_error
from quadsing.integration.two_loops.rule import product_mean
from quadsing.rates.estimate import Estimate

_FOR_FACTORS = 5e3  # evaluations, without which they cannot even be looked at
_FOR_A_SEAM = 2e6  # evaluations; the period is probably a mistake


def mean_of(f: Integrand, tol: float, rtol: float, budget: Budget) -> Estimate:
    """The mean of a declared integrand, as its function is now."""
    if f.summands:
        return _by_terms(f, tol, rtol, budget)
    if f.is_convolution and budget.left > _FOR_FACTORS:
        jobs = {part: job_of(part, tol, rtol, budget) for part in f.by_form.values()}
        if not any(glance(job.f).seams for job in jobs.values()):
            whole = Job(f, f.dim, tol, rtol, budget)
            parts = {form: jobs[part] for form, part in f.by_form.items()}
            return _reported(whole, product_mean(whole, parts, run))
    job = job_of(f, tol, rtol, budget)
    if f.variables == 1 or not f.singularities:
        return run(job)
    return run(job, partial(_with_sets, f))


def job_of(f: Integrand, tol: float, rtol: float, budget: Budget) -> Job:
    job = Job(f, f.dim, tol, rtol, budget)
    if f.traceable and not may_use_jax(f.function, sample_points(f.dim)[:1]):
        job = replace(job, function=partial(call_plainly, f.function))
    elif f.traceable and f.uses_jax:
        job = compiled_job(f.traced, f.dim, tol, rtol, budget)
    if f.variables == 1:
        job = replace(job, singularities=f.singularities, lattice=f.lattice)
    return replace(job, whole=f) if f.has_own_rule else job


def compiled_job(function: Any, dim: int, tol: float, rtol: float, budget: Budget) -> Job:
    """The job for the `snapshot` of a JAX function."""
    from quadsing.integrands.compiled import apply

    shape = function.func.shape
    whole = None if shape else Integrand(function, dim)
    return Job(partial(apply, function), dim, tol, rtol, budget, shape=shape, whole=whole)


def run(job: Job, rule: Callable[[Job], Estimate] = solve) -> Estimate:
    first = glance(job.f, pointwise=job.whole is not None)
    job = replace(job, size=first.size, in_cell=bool(first.aperiodic))
    if job.rtol and not job.tol:  # A mean of 0 has no relative accuracy.
        job = replace(job, tol=min(job.rtol, 1e-13) * first.size)
    if not first.seams:
        return _reported(job, rule(job))
    job.budget.limit, job.budget.stretch = min(job.budget.limit, _FOR_A_SEAM), 1
    result = rule(replace(job, tol=max(job.tol, 1e-6 * job.size)))
    message = (
        f"{seam_in_words(first.seams)} A plain function may have another, as in period=2 * np.pi. "
        "This is the mean over the cell, to a doubtful error."
    )
    return replace(result, evaluations=job.budget.spent, converged=False, message=message)


def _with_sets(f: Integrand, job: Job) -> Estimate:
    """Two variables with singular sets, and no factors.

    Meshes of so many axes are too coarse to show that the declaration is all there is. With one
    axis to each variable the sets are lines, which the iterated rule takes as they come.
    """
    if f.d == 1 and not f.has_own_rule:
        lines = solve(job)
        if job.is_met_by(lines):
            return lines
        return min(lines, extrapolated.around_sets(job, f, job.budget.left), key=worst_error)
    return extrapolated.around_sets(job, f, job.budget.left)


def _by_terms(f: Integrand, tol: float, rtol: float, budget: Budget) -> Estimate:
    count = len(f.summands)
    first, *others = (mean_of(term, tol / count, rtol / count, budget) for term in f.summands)
    total = sum(others, first)
    if not total.converged:
        return replace(total, evaluations=budget.spent)
    return _reported(Job(f, f.dim, tol or rtol * abs(first.value), rtol, budget), total)


def _reported(job: Job, result: Estimate) -> Estimate:
    """With the count of evaluations, and the reason for a miss."""
    if job.is_met_by(result):
        return replace(result, evaluations=job.budget.spent, message="")
    reason = result.message or (
        f"The budget of {job.budget.limit:,.0f} evaluations ran out. Raise max_evaluations, or "
        "check that every singularity is declared, with its true order."
    )
    tol, error = np.min(job.allowed(result.value)), worst_error(result)
    message = f"The tolerance {tol:g} was not reached; the error is {error:.1e}. {reason}"
    return replace(result, evaluations=job.budget.spent, converged=False, message=message)
