"""One integral: its function, its tolerance, and the evaluations that it has spent."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import sample_points
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.integration.features import Feature
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate, plain
from quadsing.rules.punctured import trapezoid

EPSILON = float(np.finfo(float).eps)
ROUNDING_MESSAGE = "Rounding errors allow no better. Ask for less."

_CHUNK = 2**14
_WORTH_COMPILING = 2**21  # nodes of a mesh, for a second program that sums it in tiles


@dataclass
class Budget:
    """`stretch` is the factor by which the iterated rule may exceed a limit that no user set."""

    limit: float
    stretch: float = 1.0
    spent: int = 0

    @property
    def left(self) -> float:
        return self.limit - self.spent

    @property
    def most(self) -> float:
        """What is left for the iterated rule."""
        return self.stretch * self.limit - self.spent


@dataclass(frozen=True)
class Job:
    """The mean of `function`, each entry to within max(tol, rtol |entry|).

    Attributes:
        function: Maps fractional points [point, axis] to values [point, *shape].
        size: A typical modulus of its values.
        whole: The same function as an integrand that has a faster way to sum a large mesh.
        in_cell: Whether it is written for the cell [0, 1) alone.
        features: Narrow peaks that are known from a related function.
    """

    function: Callable[[Reals], Array]
    dim: int
    tol: float
    rtol: float
    budget: Budget
    singularities: Sequence[Singularity] = ()
    lattice: ArrayLike | None = None
    shape: tuple[int, ...] = ()
    size: float = 1.0
    whole: Integrand | None = field(default=None, repr=False)
    in_cell: bool = False
    features: Sequence[Feature] = ()

    def __call__(self, points: Reals) -> Array:
        self.budget.spent += len(points)
        if len(points) <= _CHUNK:
            return self.function(points)
        starts = range(0, len(points), _CHUNK)
        return np.concatenate([self.function(points[n : n + _CHUNK]) for n in starts])

    @cached_property
    def f(self) -> Integrand:
        """The function as the checks see it."""
        function = (lambda x: self.projected(self(x))) if self.shape else self
        return Integrand(function, self.dim, self.singularities, self.lattice, traceable=False)

    @cached_property
    def periodic(self) -> Integrand:
        """`f` outside the cell too. Points are wrapped only if need be: it costs digits."""
        return replace(self.f, function=lambda x: self.f(x % 1)) if self.in_cell else self.f

    def projected(self, values: Array) -> Array:
        """For arrays, a weighted mean of the entries, which has the features of them all."""
        if not self.shape:
            return values
        mean: Array = values.reshape(len(values), -1) @ self._weights
        return mean

    @cached_property
    def _weights(self) -> Reals:
        """Small entries count as much as large ones, unless they may be mere rounding."""
        sizes = np.nan_to_num(
            np.median(abs(self.function(sample_points(self.dim))), axis=0)
        ).ravel()
        shares = np.maximum(sizes / sizes.max(), 1e-5) if sizes.any() else 1.0
        return np.random.default_rng(0).uniform(0.5, 1.5, len(sizes)) / shares / len(sizes)

    def entry(self, index: tuple[int, ...]) -> "Job":
        def function(points: Reals) -> Array:
            return np.asarray(np.moveaxis(self.function(points), 0, -1)[index])

        size = np.median(abs(function(sample_points(self.dim))))
        return replace(self, function=function, shape=(), size=float(np.nan_to_num(size)))

    def allowed(self, value: Any) -> Any:
        """The error that meets the tolerance."""
        return np.fmax(self.tol, self.rtol * abs(value))

    def is_met_by(self, estimate: Estimate) -> bool:
        return estimate.converged and bool(np.all(estimate.error <= self.allowed(estimate.value)))

    def mean(self, mesh: Mesh) -> tuple[Any, Any]:
        """The mean on a mesh with no singular node, and the mean modulus, which sets rounding."""
        if self.whole and (mesh.size > _WORTH_COMPILING or self.whole.has_own_rule):
            self.budget.spent += mesh.size
            mean = trapezoid(self.whole, mesh)
            return mean, max(abs(mean), self.size)
        if mesh.size <= 8 * _CHUNK:
            return self.weighted(mesh.points, 1 / mesh.size)
        sums = [self.weighted(points, 1 / mesh.size) for points in _in_runs(mesh)]
        return total([s for s, _ in sums]), total([s for _, s in sums])

    def weighted(self, points: Reals, weights: ArrayLike) -> tuple[Any, Any]:
        """Σ weight · value and Σ weight · |value|."""
        terms = np.multiply(self(points).T, weights, order="C")
        size = abs(terms).sum(axis=-1).T
        if not np.isfinite(size).all():
            require_finite(terms.reshape(-1, len(points)).sum(axis=0), points)
        return terms.sum(axis=-1).T, size


def require_finite(values: Array, points: Reals) -> None:
    for bad in np.flatnonzero(~np.isfinite(values))[:1]:
        raise InputError(
            f"The integrand is {values[bad]} at x = {point_in_words(points[bad])}, in units of the "
            "period, which is no singular point. Keep the arguments of roots and logarithms "
            "positive, and exponentials from overflowing."
        )


def _in_runs(mesh: Mesh) -> Iterator[Reals]:
    for start in range(0, mesh.size, _CHUNK):
        indices = np.unravel_index(np.arange(start, min(start + _CHUNK, mesh.size)), mesh.shape)
        yield (np.stack(indices, axis=-1) + mesh.shift) / mesh.shape


def total(parts: Sequence[Any]) -> Any:
    """A pairwise sum, which loses fewer digits than a running one."""
    return np.stack(parts, axis=-1).sum(axis=-1)


def estimate(value: Any, error: Any, rule: str, **more: Any) -> Estimate:
    return Estimate(plain(value), plain(error + np.zeros(np.shape(value))), rule=rule, **more)
