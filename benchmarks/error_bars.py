"""How often `integrate`'s error holds, and how far it overstates.

Run as `python -m benchmarks.error_bars [COUNT [SEED]]`.
"""

import sys
import warnings
from typing import NamedTuple

import numpy as np

import quadsing as qs
from benchmarks._integrands import random_integrand
from quadsing.arrays import Array, Reals


class Trials(NamedTuple):
    """One entry for each integrand."""

    dim: Array
    true: Reals
    reported: Reals
    converged: Array
    evaluations: Array

    @property
    def coverage(self) -> float:
        return float(np.mean(self.true <= self.reported))

    @property
    def overestimate(self) -> float:
        """The median of the reported error over the true one."""
        return float(np.median(self.reported / np.maximum(self.true, 1e-300)))

    def of_dim(self, dim: int) -> "Trials":
        return Trials(*(column[self.dim == dim] for column in self))

    def __str__(self) -> str:
        return (
            f"{len(self.dim)} integrands: error holds in {self.coverage:.1%}, median overestimate "
            f"{self.overestimate:.0f}×, tolerance reached in {self.converged.mean():.1%}, "
            f"median {np.median(self.evaluations):,.0f} evaluations"
        )


def trials(count: int, seed: int = 0) -> Trials:
    """Equally many in one, two and three dimensions, at tolerances from 1e-4 to 1e-12."""
    results = []
    for number in range(count):
        rng = np.random.default_rng([seed, number])
        f = random_integrand(rng, dim=1 + number % 3)
        with warnings.catch_warnings(action="ignore", category=qs.QuadsingWarning):
            r = qs.integrate(f, tol=10 ** -rng.uniform(4, 12))
        results.append((f.dim, abs(r.value - f.exact), r.error, r.converged, r.evaluations))
    return Trials(*map(np.array, zip(*results, strict=True)))


if __name__ == "__main__":
    study = trials(*[int(argument) for argument in sys.argv[1:]] or [600])
    print(*(f"d = {dim}, {study.of_dim(dim)}" for dim in (1, 2, 3)), f"all {study}", sep="\n")
