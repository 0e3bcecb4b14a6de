"""An integrand near a singular point, as a sum of homogeneous terms."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.harmonic_zeta import harmonic_zeta
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap
from quadsing.lattices.sphere import Sphere

#: The misfit below which the powers are taken to be the true ones.
FITS = 1e-9


class Prediction(NamedTuple):
    """The error of the rule on one mesh, and how unsure the expansion is of it."""

    error: complex
    radial_doubt: float
    angular_doubt: float


@dataclass(frozen=True, eq=False, repr=False)
class Expansion:
    """f(at + x) ~ Σ c[j, h] |y|^degrees[j] Y_h(y / |y|), with y = x @ frame.

    The smooth part of f is among the terms. On a mesh of N nodes each term adds Z[term] / N to
    the rule, where Z is its zeta-regularised sum over the lattice of nodes (Navot's extension of
    the Euler–Maclaurin formula, in d dimensions).

    Attributes:
        frame: Cell vectors in a metric that makes the leading term as round as possible.
        coefficients: [term, harmonic], on the harmonics of `sphere`.
        doubts: A few changes of the coefficients that the data cannot rule out, [change, ...].
        misfit: How far the best series is from the samples, relatively.
        logarithm: Whether some terms are close powers that together stand for r^β log r.
    """

    singularity: Singularity
    frame: Reals
    sphere: Sphere
    degrees: Reals
    coefficients: Array
    doubts: Array
    misfit: float = 0.0
    logarithm: bool = False

    @property
    def pure(self) -> bool:
        """Whether each term stands for itself. Otherwise only their sum has a meaning."""
        return self.misfit < FITS and not self.logarithm

    @property
    def unit(self) -> float:
        """The edge of a cube of the cell's volume."""
        return float(abs(np.linalg.det(self.frame)) ** (1 / len(self.frame)))

    @property
    def sizes(self) -> Reals:
        """The moduli of the coefficients, made comparable by measuring lengths in cells."""
        sizes: Reals = abs(self.coefficients) * self.unit ** self.degrees[:, None]
        return sizes

    @property
    def constant(self) -> complex:
        """The mean of the term of degree 0."""
        mean: complex = self.coefficients[self.degrees == 0, 0].sum().item()
        return mean

    @property
    def horizon(self) -> float:
        """The lowest degree whose term is not known to three digits of the largest so far."""
        unknown = self._doubt > 1e-3 * np.maximum.accumulate(self.sizes.max(axis=1))
        return float(self.degrees[unknown].min(initial=math.inf))

    def zeta(self, mesh: Mesh) -> Reals:
        """What each coefficient is multiplied by in the rule's error, [term, harmonic]."""
        offset = wrap(mesh.shift - np.multiply(self.singularity.at, mesh.shape))
        halves = np.rint(2 * offset) / 2
        offset = np.where(abs(offset - halves) <= ROUNDING * max(mesh.shape), abs(halves), offset)
        scale = math.gcd(*mesh.shape)
        steps = self.frame / (np.array(mesh.shape) // scale)[:, None]
        table = _zeta(self.sphere, *(tuple(a.flat) for a in (self.degrees, steps, offset)))
        scaled: Reals = table * (float(scale) ** -self.degrees / mesh.size)[:, None]
        return scaled

    def predict(self, mesh: Mesh, finer: float = 1.0, upto: float = math.inf) -> Prediction:
        """Rule minus integral with 0 at a singular node, from the terms of degree below `upto`.

        It is for the mesh, or a copy of it that is `finer` by some factor.
        """
        factors = (self.degrees < upto) * finer ** -(mesh.dim + self.degrees)
        zeta = self.zeta(mesh) * factors[:, None]
        terms = self.coefficients * zeta
        by_harmonic = terms.sum(axis=0)
        radial = np.linalg.norm(np.einsum("kjh,jh->kh", self.doubts, zeta))
        radial += 2e-16 * abs(terms).sum() + 50 * self.misfit * abs(by_harmonic).sum()
        return Prediction(by_harmonic.sum().item(), float(radial), self._beyond(by_harmonic))

    def significant(self) -> Array:
        """Which coefficients differ from zero by more than their doubt and rounding."""
        earlier = np.maximum.accumulate(self.sizes.max(axis=1))
        return self.sizes > (10 * self._doubt + 1e-13 * earlier)[:, None]

    def singular_terms(self, floor: float = 0.0) -> Integers:
        """The known terms that are no polynomials, and whose `sizes` exceed `floor`."""
        excess = self.degrees[:, None] - self.sphere.degrees
        singular = self.significant() & (self.sizes > floor) & ((excess < 0) | (excess % 2 != 0))
        return np.flatnonzero(singular.any(axis=1) & (self.degrees < self.horizon) & self.pure)

    @property
    def _doubt(self) -> Reals:
        doubt: Reals = np.linalg.norm(self.doubts, axis=0).max(axis=1) * self.unit**self.degrees
        return doubt

    def _beyond(self, by_harmonic: Array) -> float:
        """What the harmonics past the last would add, from the decay of the last two bands."""
        if self.sphere.dim == 1:
            return 0.0
        band = (self.sphere.degree - self.sphere.degrees) // max(4, self.sphere.degree // 5)
        last, before = np.sqrt(np.bincount(band, abs(by_harmonic) ** 2)[:2])
        return float(last * min(1.0, 3 * math.sqrt(last / before))) if before else float(last)

    def __repr__(self) -> str:
        degrees = self.degrees[self.significant().any(axis=1)]
        listed = ", ".join(f"{degree:g}" for degree in degrees)
        return f"Expansion({self.singularity.place}, terms of degree {listed})"


@lru_cache(maxsize=64)
def _zeta(
    sphere: Sphere, degrees: tuple[float, ...], steps: tuple[float, ...], offset: tuple[float, ...]
) -> Reals:
    """Meshes of one shape differ by a scale, so they share their lattice sums."""
    return harmonic_zeta(sphere, np.array(degrees), np.reshape(steps, (sphere.dim, -1)), offset)
