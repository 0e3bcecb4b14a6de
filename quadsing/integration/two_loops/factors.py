"""One factor of a product, with what the checks have found out about it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integration.checks import inward
from quadsing.integration.checks.findings import Findings, measure, search
from quadsing.integration.features import beside
from quadsing.integration.job import Job
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.rates.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Factor:
    """`run` finds the mean of a job in one variable."""

    job: Job
    found: Findings
    run: Callable[[Job], Estimate]

    @classmethod
    def examined(cls, job: Job, run: Callable[[Job], Estimate]) -> "Factor":
        affordable = inward.COST * len(job.singularities) < job.budget.left / 9
        departures = [inward.departure(job.periodic, s) for s in job.f.singularities if affordable]
        found = search(job)
        measure(job, found, departures)
        return cls(job, found, run)

    @cached_property
    def f(self) -> Integrand:
        """The factor with its singular points as they are, whatever was declared."""
        return replace(self.job.periodic, singularities=self.found.points)

    @cached_property
    def has_curves(self) -> bool:
        """Whether it is rough along more than isolated points."""
        sharp = self.found.sharp if self.found.rough and self.job.dim > 1 else []
        others = [other for feature in sharp[:3] for other in beside(self.f, feature.at)]
        # The flank of a tall peak is rough too, but only by rounding.
        return any(x.height > 1e-6 * max(self.job.size, abs(self.f(x.at)).item()) for x in others)

    @cached_property
    def places(self) -> Reals:
        """Its singular points and narrow peaks [place, axis]; without any, where it is largest."""
        places = [np.array(s.at) for s in self.found.points]
        for at, step, *_ in (*self.found.sharp, *self.found.narrow):
            if all(abs(wrap(at - other)).max() > max(4 * step, 1e-6) for other in places):
                places.append(at)
        if places:
            return np.array(places)
        points = Mesh((round(3e4 ** (1 / self.job.dim)),) * self.job.dim).points
        return points[[np.argmax(abs(self.f(points)))]]

    @property
    def is_real(self) -> bool:
        return not np.iscomplexobj(self.found.mean)

    def mean(self, tol: float) -> Estimate:
        return self.run(replace(self.job, tol=tol, rtol=0.0))
