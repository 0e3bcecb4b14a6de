"""Integration to a tolerance, by the zeta-corrected rule on a rising sequence of meshes."""

import math
import numbers
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quadsing.arguments import positive_number
from quadsing.arrays import Array
from quadsing.errors import InputError, QuadsingWarning
from quadsing.expansions.expansion import FITS
from quadsing.expansions.sampling import HIGHEST_DEGREE, Sampler
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.probes import Glance, glance, seam_in_words
from quadsing.integration.extrapolated import extrapolated_rule
from quadsing.integration.sites import Site, mesh_between, proportions, step
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rules.punctured import trapezoid

_EPSILON = float(np.finfo(float).eps)
_GROWTH = 1.13  # small, so that the mesh before the last is a sharp check on the last
_FEWEST_MESHES = 4
_COARSEST = {1: 16, 2: 8, 3: 5}
_SMALL_MESH = 2**16
_SLOWEST = 0.97  # the largest ratio of successive errors that is allowed for
_SMALLEST_BUDGET = 100
_NEAR_ROUNDING = 3e-13


def integrate(f: Integrand, tol: float = 1e-10, max_evaluations: int = 30_000_000) -> Estimate:
    """The mean of f over the cell, to the absolute tolerance `tol`.

    The expansion at each singular point is sampled once, and serves to correct the rule on every
    mesh. Meshes grow until the corrected values agree. Singular sets, as in functions of two
    variables, are handled by extrapolation. If `tol` is out of reach, the best estimate comes with
    a warning, `converged=False` and a `message`.
    """
    require_integrand(f)
    positive_number("tol", tol, "tolerance")
    if not isinstance(max_evaluations, numbers.Real) or not max_evaluations >= _SMALLEST_BUDGET:
        raise InputError(
            f"max_evaluations={max_evaluations!r} is too few for an estimate with an error. "
            f"Allow {_SMALLEST_BUDGET} or more."
        )
    first = glance(f)
    if f.singularities and not _can_expand(f, max_evaluations):
        estimate = extrapolated_rule(f, tol, max_evaluations, spent=first.evaluations)
    else:
        estimate = _Refinement(f, tol, max_evaluations, first).run()
    if first.seams:
        message = (
            f"{seam_in_words(first.seams)} This is the mean over that cell, to a doubtful error."
        )
    elif estimate.error <= tol:
        return estimate
    else:
        reason = estimate.message or (
            f"The budget of {max_evaluations:,.0f} evaluations ran out. Raise max_evaluations, or "
            "check that every singularity is declared, with its true order."
        )
        message = (
            f"The tolerance {tol:g} was not reached; the error is {estimate.error:.1e}. {reason}"
        )
    warnings.warn(message, QuadsingWarning, stacklevel=2)
    return replace(estimate, converged=False, message=message)


def _can_expand(f: Integrand, budget: float) -> bool:
    """Whether the singularities are points, and their first samples leave room for meshes."""
    first_samples = {1: 300, 2: 5_000, 3: 25_000, 4: 200_000}.get(f.d, 1_500_000)
    affordable = first_samples * len(f.singularities) <= budget
    return f.variables == 1 and f.d in HIGHEST_DEGREE and affordable


class _Refinement:
    """The sums on every mesh so far. A better expansion corrects them all anew, at no cost."""

    def __init__(self, f: Integrand, tol: float, budget: float, first: Glance) -> None:
        self.f, self.tol, self.budget = f, tol, budget
        self.sums: dict[Mesh, complex] = {}
        self.size, self.spent = first.size, first.evaluations
        self.digits = min(max(math.log10(max(self.size, tol) / tol), 3.0), 15.0)
        self.samplers = [Sampler(f, s, f.basis) for s in f.singularities]
        for sampler in self.samplers:
            sampler.round_frame()
        self.sites: list[Site] = []

    @property
    def evaluations(self) -> int:
        return self.spent + sum(sampler.evaluations for sampler in self.samplers)

    def run(self) -> Estimate:
        estimates = []
        for mesh in self._meshes():
            if self.sums and self.evaluations + mesh.size > self.budget:
                break
            self.sums[mesh] = self._mean(mesh)
            self.spent += mesh.size
            self.sites = self.sites or [Site(s, mesh, self.tol, self.digits) for s in self.samplers]
            if len(self.sums) >= _FEWEST_MESHES:
                estimates.append(self._best_on(mesh))
                if final := self._final(estimates):
                    return final
        # On a mesh that does not resolve the rays, as between close points, later terms do harm.
        both = self._estimate()[0], self._estimate(leading_only=True)[0]
        best = min(both, key=lambda estimate: estimate.error)
        return best if best.error <= self.tol else replace(best, message=self._diagnosis())

    def _final(self, estimates: list[Estimate]) -> Estimate | None:
        """The result, if the last mesh meets the tolerance or rounding has ended all progress."""
        # Values that change by their own size may be the foot of a peak, however small they are.
        resolved = estimates[-1].error < self.size / 20 or self.spent > _SMALL_MESH
        if resolved and estimates[-1].error <= self.tol:
            return estimates[-1]
        best = min(estimates[:-2], key=lambda estimate: estimate.error, default=estimates[0])
        stalled = len(estimates) > 2 and all(e.error > 0.7 * best.error for e in estimates[-2:])
        if stalled and self.tol < best.error < _NEAR_ROUNDING * self.size:
            message = "Rounding errors allow no better. Ask for less."
            return replace(best, evaluations=self.evaluations, message=message)
        return None

    def _diagnosis(self) -> str:
        for site in self.sites:
            if site.profile.misfit > FITS or any(f.makeshift for f in site.profile.families):
                return (
                    f"The integrand follows no simple series of {site.sampler.singularity}. Check "
                    "that order with measure_order, or raise max_evaluations."
                )
        return ""

    def _mean(self, mesh: Mesh) -> complex:
        """The rule. A small mesh reuses the code compiled for the rays, and shows f's size."""
        if mesh.size <= _SMALL_MESH and not self.f.has_own_rule:
            values = self.f(mesh.points)
            if math.isfinite(size := abs(values).mean()):
                self.size = size
                mean: complex = values.mean().item()
                return mean
        return trapezoid(self.f, mesh)

    def _meshes(self) -> Iterator[Mesh]:
        dim = self.f.dim
        shape = proportions([sampler.frame for sampler in self.samplers], dim)
        points = np.reshape([s.at for s in self.f.singularities], (-1, dim))
        # The error falls about tenfold for each step between a singular point and the next.
        steps = max((step(s.frame, shape) / s.clearance() for s in self.samplers), default=0.0)
        affordable = ((self.budget - self.evaluations) / shape.prod() / 20) ** (1 / dim)
        wanted = max(1.05 * self.digits * steps**0.75, _COARSEST.get(dim, 3))
        m = max(int(min(wanted, affordable)), 1)
        while True:
            yield mesh_between(points, m * shape)
            m = max(m + 1, round(m * _GROWTH))

    def _best_on(self, mesh: Mesh) -> Estimate:
        """The estimate, once the expansions no longer limit it or cannot be improved."""
        while True:
            estimate, of_meshes = self._estimate()
            goal = max(self.tol / 4, of_meshes / 4) / max(len(self.sites), 1)
            left = self.budget - self.evaluations
            refined = (site.refine(mesh, goal, left) for site in self.sites)
            if estimate.error <= self.tol or not any(refined):
                return estimate

    def _estimate(self, leading_only: bool = False) -> tuple[Estimate, float]:
        """The corrected value on the last mesh, and the part of its error that is the mesh's."""
        meshes = list(self.sums)[-6:]
        errors = [sum(site.error(mesh, leading_only) for site in self.sites) for mesh in meshes]
        values = np.subtract([self.sums[mesh] for mesh in meshes], errors)
        last = [site.predict(meshes[-1], leading_only) for site in self.sites]
        doubt = sum(p.radial_doubt + p.angular_doubt for p in last)
        size = max(self.size, abs(values[-1])) + 2 * sum(abs(p.error) for p in last)
        rounding = 4 * _EPSILON * size
        of_meshes = _remaining(abs(np.diff(values)), 10 * rounding)
        error = float(of_meshes + 2 * doubt + rounding)
        return Estimate(values[-1].item(), error, self.evaluations), of_meshes


def _remaining(changes: Array, noise: float) -> float:
    """The error after the last of these changes between meshes, were they to go on as they did."""
    if len(changes) < 3:
        return math.inf
    if changes[-2:].max() <= noise:
        return float(changes[-2:].max())
    pairs = changes[1:] + changes[:-1] + noise / 10  # one change may be small by accident
    ratio = min((pairs[-1] / pairs[0]) ** (1 / (len(pairs) - 1)), _SLOWEST)
    return float(2 * max(changes[-1], ratio * changes[-2]) * max(1, ratio / (1 - ratio)))
