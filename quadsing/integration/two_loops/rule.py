"""Choosing how to integrate a product of factors in x1, x2 and x2 ± x1."""

import cmath
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, reduce

from quadsing.integrands.probes import typical_size
from quadsing.integration.job import Job
from quadsing.integration.settling import worst_error
from quadsing.integration.two_loops.factors import Factor
from quadsing.integration.two_loops.meshes import meeting_powers, on_meshes, on_scattered_meshes
from quadsing.integration.two_loops.sites import over_sites
from quadsing.rates.estimate import Estimate

#: On meshes with more nodes than these, the sum over sites is likely to be cheaper.
_MESH_NODES = {1: 2**14, 2: 2**17, 3: 2**19}
_MOST_NODES = 2**23
_LONG_RANGE = (
    "Within the budget the sum over sites converges too slowly, as when all three factors have "
    "narrow peaks that meet or nearly do, or when some are rough along curves."
)


def product_mean(job: Job, parts: Mapping[str, Job], run: Callable[[Job], Estimate]) -> Estimate:
    """`parts` are the factors by their forms, and `run` finds the mean of one."""
    sizes = {part_id: typical_size(part.f) or 1.0 for part_id, part in _distinct(parts).items()}
    job = replace(job, size=math.prod(sizes[id(part)] for part in parts.values()))
    if len(parts) < 3:
        return _independent(job, list(parts.values()), run)

    @cache
    def examined(part_id: int) -> Factor:
        part, size = _distinct(parts)[part_id], sizes[part_id]
        return Factor.examined(
            replace(part, size=size, tol=job.allowed(job.size) * size / job.size, rtol=0.0), run
        )

    factors = {form: examined(id(part)) for form, part in parts.items()}
    f = reduce(operator.mul, (factor.f.of(form) for form, factor in factors.items()))
    if any(factor.has_curves for factor in factors.values()):
        return replace(on_scattered_meshes(job, f, _MOST_NODES), message=_LONG_RANGE)

    doubt = sum(a.found.departure * job.size / a.job.size for a in factors.values())
    rough = any(a.found.rough for a in factors.values())
    coarsest = max(a.found.coarsest for a in factors.values())
    attempts = []
    if not rough or f.d not in _MESH_NODES:
        # Two singular sets that cross away from a third double the number of powers.
        crowded = len(f.singularities) > 1 and not meeting_powers(f)
        nodes = _MESH_NODES[f.d] / (8 if crowded else 1) if f.d in _MESH_NODES else _MOST_NODES
        result = on_meshes(job, f, coarsest, nodes)
        attempts.append(replace(result, error=result.error + doubt, converged=not rough))
    if f.d in _MESH_NODES and not any(map(job.is_met_by, attempts)):
        attempts.append(replace(over_sites(job, factors, meeting_powers(f)), message=_LONG_RANGE))
    if all(cmath.isnan(attempt.value) for attempt in attempts):  # The budget allowed no more.
        return replace(on_scattered_meshes(job, f, _MOST_NODES), error=math.inf)
    return min(attempts, key=worst_error)


def _distinct(parts: Mapping[str, Job]) -> dict[int, Job]:
    return {id(part): part for part in parts.values()}


def _independent(job: Job, parts: list[Job], run: Callable[[Job], Estimate]) -> Estimate:
    """Any two of the forms run over the cell independently, so the means multiply."""
    sizes = [typical_size(part.f) or 1.0 for part in parts]
    for _ in range(2):
        means = [
            run(replace(part, tol=job.tol * size / math.prod(sizes) / 4, rtol=job.rtol / 4))
            for part, size in zip(parts, sizes, strict=True)
        ]
        product: Estimate = reduce(operator.mul, means)
        if job.is_met_by(product) or not product.converged:
            break
        sizes = [max(size, abs(mean.value)) for size, mean in zip(sizes, means, strict=True)]
    return product
