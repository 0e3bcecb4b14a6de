"""Real spherical harmonics in any dimension, with a Gauss rule and a fast transform.

A harmonic in d variables is a harmonic of degree k in the first d − 1, times a Gegenbauer
polynomial of index k + d/2 − 1 in the last (Dai and Xu, Approximation theory and harmonic analysis
on spheres and balls, Section 1.5). All are orthonormal under the mean over the sphere.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import special

from quadsing.arrays import Array, Integers, Reals


@dataclass(frozen=True)
class Sphere:
    """The harmonics up to `degree`, by rising degree, on the unit sphere in `dim` dimensions."""

    dim: int
    degree: int

    @cached_property
    def degrees(self) -> Integers:
        """The degree of each harmonic."""
        if self.dim == 1:
            return np.arange(min(self.degree, 1) + 1)
        parents, orders = self._factors
        degrees: Integers = self._equator.degrees[parents] + orders
        return degrees

    @cached_property
    def nodes(self) -> Reals:
        """The unit vectors of a rule that is exact to twice the degree, [node, axis].

        In reverse order they are the same vectors negated.
        """
        if self.dim == 1:
            return np.array([[-1.0], [1.0]])
        heights, ring = self._heights, self._equator.nodes
        rings = (np.sqrt(1 - heights**2)[:, None, None] * ring).reshape(-1, self.dim - 1)
        return np.column_stack([rings, np.repeat(heights, len(ring))])

    def harmonics(self, vectors: Any) -> Any:
        """|x|^l Y(x / |x|) at NumPy or JAX vectors [point, axis], as [harmonic, point]."""
        xp = vectors.__array_namespace__()
        if self.dim == 1:
            return xp.stack([xp.ones_like(vectors[:, 0]), vectors[:, 0]])[: len(self.degrees)]
        parents, orders = self._factors
        polar = self._gegenbauer(vectors[:, -1], (vectors * vectors).sum(axis=1))
        around = self._equator.harmonics(vectors[:, :-1])
        return polar[orders, self._equator.degrees[parents]] * around[parents]

    def analyse(self, values: Array) -> Array:
        """The coefficients [..., harmonic] of functions with `values` [..., node]."""
        if self.dim == 1:
            both = [(values[..., 1] + sign * values[..., 0]) / 2 for sign in (1, -1)]
            return np.stack(both[: len(self.degrees)], axis=-1)
        rings = self._equator.analyse(values.reshape(-1, self.degree + 1, len(self._equator.nodes)))
        products = self._projection @ np.ascontiguousarray(rings.T)  # [parent, order, function]
        coefficients: Array = products[self._factors].T.reshape(*values.shape[:-1], -1)
        return coefficients

    @cached_property
    def _equator(self) -> "Sphere":
        return sphere(self.dim - 1, self.degree)

    @cached_property
    def _factors(self) -> tuple[Integers, Integers]:
        """For each harmonic, its factor on the equator and the order of its polynomial."""
        orders = np.arange(self.degree + 1)[:, None] - self._equator.degrees
        return np.nonzero(orders >= 0)[1], orders[orders >= 0]

    @cached_property
    def _heights(self) -> Reals:
        heights: Reals = special.roots_gegenbauer(self.degree + 1, self.dim / 2 - 1)[0]
        return heights

    @cached_property
    def _projection(self) -> Reals:
        """The polar factors times the Gauss weights, [harmonic of the equator, order, height]."""
        heights, k = self._heights, self._equator.degrees
        polar = self._gegenbauer(heights, 1.0)[:, k] * (1 - heights**2) ** (k[:, None] / 2)
        # Christoffel's formula gives the Gauss weights, to more digits than SciPy returns.
        weights = 1 / (polar[:, 0] ** 2).sum(axis=0)
        return np.ascontiguousarray(np.swapaxes(polar * weights, 0, 1))

    def _gegenbauer(self, height: Any, square: Any) -> Any:
        """r^n C_n(height / r), normalised, for the index k + d/2 − 1, as [n, k, point]."""
        xp = height.__array_namespace__()
        k = np.arange(self._equator.degrees[-1] + 1)[:, None]
        index = k + self.dim / 2 - 1
        norm = np.sqrt(special.poch(self.dim / 2, k) / special.poch((self.dim - 1) / 2, k))
        rows, before, b = [norm * xp.ones_like(height)], 0.0, 0.0 * index
        for n in range(1, self.degree + 1):
            ratio = n * (n + 2 * index - 1) / (n + index - 1) if n > 1 else 2.0
            a = np.sqrt(ratio / (4 * (n + index)))
            rows.append((height * rows[-1] - b * square * before) / a)
            before, b = rows[-2], a
        return xp.stack(rows)


@lru_cache(maxsize=64)
def sphere(dim: int, degree: int) -> Sphere:
    """The shared `Sphere`, which keeps its tables."""
    return Sphere(dim, degree)
