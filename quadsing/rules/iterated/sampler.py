"""A user's function as the rule needs it: real components, counted, and finite."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.integrands.singularity import point_in_words
from quadsing.rules.iterated.samples import Samples

_POINTS_PER_CALL = 2**14
#: Rounding may leave no finite value right beside a singularity, but not this far from it.
_REGION = 1e-3
_EXACT = np.zeros(())


class OutOfBudget(Exception):
    """More values or more panels are needed than are allowed."""


class Sampler:
    """Calls the function in batches, until more than `allowed` values would be needed.

    Attributes:
        shape: That of one value.
        rough_mean, size: The mean of the values and of their modulus, from a few random points.
        scales: Factors on the real components, so that one tolerance serves them all.
    """

    def __init__(self, function: Callable[[Reals], Any], dim: int, budget: float) -> None:
        self.function, self.dim, self.allowed = function, dim, budget
        self.evaluations = max(int(min(1024, budget / 4)), 2)
        values = self._call(np.random.default_rng(dim).random((self.evaluations, dim)))
        self.shape, self.complex = values.shape[1:], np.iscomplexobj(values)
        values = np.where(np.isfinite(values), values, 0.0)
        self.rough_mean = np.asarray(values.mean(axis=0))
        sizes = np.sort(abs(values).reshape(len(values), -1).max(axis=1))
        self.size = float(sizes[: -max(len(sizes) // 200, 1)].mean())  # one may lie on a peak
        self.scales, self.largest, self.axes = np.ones(1), 0.0, list(range(dim))

    def __call__(self, outer: Reals, x: Reals) -> Samples:
        """At the outer coordinates [axis, panel] and the last one [panel, node]."""
        self.require(x.size)
        self.evaluations += x.size
        values = np.empty((len(self.scales), *x.shape))
        step = _POINTS_PER_CALL // x.shape[1]
        for start in range(0, len(x), step):
            k = slice(start, start + step)
            points = np.empty((self.dim, *x[k].shape))
            points[self.axes[:-1]], points[self.axes[-1]] = outer[:, k, None], x[k]
            part = self._call(points.reshape(self.dim, -1).T)
            part = part.astype(complex, copy=False).view(float) if self.complex else part
            into = values[:, k].reshape(len(values), -1)
            np.multiply(part.reshape(x[k].size, -1).T, self.scales[:, None], out=into)
        if math.isfinite(largest := max(values.max(), -values.min())):
            self.largest = max(self.largest, largest)
            return Samples(values, _EXACT, _EXACT)
        return self._without_holes(values, outer, x)

    def require(self, evaluations: float) -> None:
        if self.evaluations + evaluations > self.allowed:
            raise OutOfBudget

    @contextmanager
    def in_order(self, axes: Sequence[int]) -> Iterator[None]:
        """For a while, let the coordinates, from the outermost in, be these axes."""
        self.axes = list(axes)
        try:
            yield
        finally:
            self.axes = sorted(axes)

    def _call(self, points: Reals) -> Array:
        with np.errstate(all="ignore"):
            values = np.asarray(self.function(points))
        return np.ascontiguousarray(values, complex if np.iscomplexobj(values) else float)

    def _without_holes(self, values: Reals, outer: Reals, x: Reals) -> Samples:
        """A node with no finite value counts as zero, in doubt by more than any value seen."""
        holes = ~np.isfinite(values).all(axis=0)
        k, node = np.nonzero(holes)
        point = np.append(outer[:, k[len(k) // 2]], x[k, node][len(k) // 2])[np.argsort(self.axes)]
        beside = point + _REGION * np.random.default_rng(0).normal(size=(8, self.dim))
        if np.count_nonzero(~np.isfinite(self._call(beside).reshape(8, -1)).all(axis=1)) > 1:
            raise InputError(
                f"The integrand is not finite in a whole region around {point_in_words(point)}, "
                "in units of the period. Keep the arguments of roots and logarithms positive, and "
                "exponentials from overflowing."
            )
        values[:, holes] = 0.0
        self.largest = max(self.largest, abs(values).max())
        return Samples(values, np.where(holes, 4 * self.largest, 0.0), np.zeros(x.shape))
