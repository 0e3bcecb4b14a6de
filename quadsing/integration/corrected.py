"""The zeta-corrected rule on a rising sequence of meshes, for isolated singular points."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quadsing.expansions.expansion import FITS
from quadsing.expansions.sampling import HIGHEST_DEGREE, Sampler
from quadsing.integration.features import SURVEY
from quadsing.integration.job import EPSILON, ROUNDING_MESSAGE, Job, estimate
from quadsing.integration.settling import FEWEST_VALUES, remaining, stalled
from quadsing.integration.sites import Site, mesh_between, proportions, step
from quadsing.integration.smooth import COARSEST, sizes
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate

RULE = "zeta-corrected"

_GROWTH = 1.13  # small, so that the mesh before the last is a sharp check on the last
_SOUND = 1e-4  # a worse misfit on the rays means that the point is not what it is taken for
_FIRST_SAMPLES = {1: 300, 2: 5_000, 3: 25_000, 4: 200_000, 5: 1_500_000}


def can_expand(job: Job, limit: float) -> bool:
    """Whether the first samples at the singular points leave room for meshes."""
    if job.dim not in HIGHEST_DEGREE:
        return False
    each = _FIRST_SAMPLES[job.dim] * max(_digits(job) / 8, 1) ** (job.dim - 1)
    return bool(each * len(job.singularities) <= limit)


def _digits(job: Job) -> float:
    tol = max(job.allowed(job.size), 1e-300)
    return min(max(math.log10(max(job.size, tol) / tol), 3.0), 15.0)


class CorrectedRule:
    """The sums on every mesh so far. A better expansion corrects them all anew, at no cost."""

    def __init__(self, job: Job, limit: float, coarsest: int = 1) -> None:
        """It spends at most `limit` evaluations, on meshes of at least `coarsest` points."""
        self.job, self.end, self.coarsest = job, job.budget.spent + limit, coarsest
        self.sums: dict[Mesh, complex] = {}
        self.size, self.tol, self.digits = job.size, job.allowed(job.size), _digits(job)
        self.samplers = [Sampler(job.f, s, job.f.basis) for s in job.f.singularities]
        for sampler in self.samplers:
            sampler.round_frame()
        self.points = np.array([s.at for s in job.f.singularities])
        self.sites: list[Site] = []

    @property
    def left(self) -> float:
        return self.end - self.job.budget.spent

    @property
    def _sound(self) -> bool:
        return all(site.profile.misfit < _SOUND for site in self.sites)

    def run(self) -> Estimate:
        estimates: list[Estimate] = []
        doubted = 0.0
        for mesh in self._meshes():
            if self.sums and mesh.size > self.left:
                break
            self.sums[mesh], self.size = self.job.mean(mesh)
            self.sites = self.sites or [Site(s, mesh, self.tol, self.digits) for s in self.samplers]
            if len(self.sums) < FEWEST_VALUES:
                continue
            last = self._best_on(mesh)
            rounded = stalled([*estimates, last], self.size)
            if rounded or last.error <= self.tol * (1 if self._sound else 1e-3):
                last = self._confirmed(last if last.error <= self.tol else rounded or last, mesh)
                if last.error <= self.tol or (rounded and last.error < 4 * rounded.error):
                    message = self._diagnosis(last.error > self.tol)
                    return replace(last, converged=last.converged and self._sound, message=message)
                doubted = last.error
            estimates.append(last)
        # On a mesh that does not resolve the rays, as between close points, later terms do harm.
        both = self._estimate()[0], self._estimate(leading_only=True)[0]
        best = min(both, key=lambda estimate: estimate.error)
        error = max(best.error, doubted * (best.error <= self.tol))
        return replace(best, error=error, converged=False, message=self._diagnosis(False))

    def _diagnosis(self, rounding: bool) -> str:
        for site in self.sites:
            if site.profile.misfit > FITS or any(f.makeshift for f in site.profile.families):
                return (
                    f"The integrand follows no simple series of {site.sampler.singularity}. Check "
                    "that order with measure_order, or raise max_evaluations."
                )
        return ROUNDING_MESSAGE if rounding else ""

    def _confirmed(self, last: Estimate, mesh: Mesh) -> Estimate:
        """With its distance from the rule on other nodes, at least as fine as a survey."""
        fine = min(SURVEY[mesh.dim], 240) if self.left > 2 * SURVEY[mesh.dim] ** mesh.dim else 1
        shape = np.maximum(mesh.shape, fine - 1)
        shape += np.all(shape == mesh.shape)
        other = mesh_between(self.points, shape, off=0.1 * np.cos(1 + np.arange(mesh.dim)))
        if other.size > self.left:
            return replace(last, converged=False)
        value = self.job.mean(other)[0] - sum(site.error(other) for site in self.sites)
        return replace(last, error=max(last.error, 2 * abs(complex(value) - last.value)))

    def _meshes(self) -> Iterator[Mesh]:
        dim = self.job.dim
        shape = proportions([sampler.frame for sampler in self.samplers], dim)
        # The error falls about tenfold for each step between a singular point and the next.
        steps = max(step(s.frame, shape) / s.clearance() for s in self.samplers)
        affordable = (max(self.left, 0) / shape.prod() / 20) ** (1 / dim)
        wanted = max(1.05 * self.digits * steps**0.75, COARSEST.get(dim, 3), self.coarsest)
        for m in sizes(max(int(min(wanted, affordable)), 1), _GROWTH):
            yield mesh_between(self.points, m * shape)

    def _best_on(self, mesh: Mesh) -> Estimate:
        """The estimate, once the expansions no longer limit it or cannot be improved."""
        while True:
            last, of_meshes = self._estimate()
            self.tol = self.job.allowed(last.value)
            goal = max(self.tol / 4, of_meshes / 4) / len(self.sites)
            refined = (site.refine(mesh, goal, self.left) for site in self.sites)
            if (last.error <= self.tol and self._sound) or not any(refined):
                return last

    def _estimate(self, leading_only: bool = False) -> tuple[Estimate, float]:
        """The corrected value on the last mesh, and the part of its error that is the mesh's."""
        meshes = list(self.sums)[-6:]
        values = [self.sums[m] - sum(s.error(m, leading_only) for s in self.sites) for m in meshes]
        last = [site.predict(meshes[-1], leading_only) for site in self.sites]
        doubt = sum(p.radial_doubt + p.angular_doubt for p in last)
        size = max(self.size, abs(values[-1])) + 2 * sum(abs(p.error) for p in last)
        rounding = 4 * EPSILON * size
        of_meshes = float(remaining(values, 10 * rounding))
        return estimate(values[-1], of_meshes + 2 * doubt + rounding, RULE), of_meshes
