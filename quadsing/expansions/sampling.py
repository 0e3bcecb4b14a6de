"""The expansion of any function, from its values on rays out of the singular point."""

import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.expansions import radial
from quadsing.expansions.expansion import Expansion
from quadsing.expansions.metric import rounding_map
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.lattices.basis import shortest_distance
from quadsing.lattices.sphere import sphere

#: The highest harmonic degree in each dimension. Tables of harmonics then take some 100 MB.
HIGHEST_DEGREE = {1: 1, 2: 255, 3: 63, 4: 23, 5: 11}

#: Rays end at this share of the way to the nearest singular point, where series converge fast.
REACH = 0.3

_MISPLACED = 5e-16  # by rounding, a coordinate near 1 or an angle near 2π


class Profile(NamedTuple):
    """The radial families of the even and the odd part, on rays of length `radius`."""

    families: tuple[radial.Family, radial.Family]
    radius: float
    misfit: float  #: the relative residual, if the accuracy that was asked for is not reached
    even: bool

    @property
    def radii(self) -> Reals:
        count = max(len(family.terms) for family in self.families)
        parity = all(family.has_parity for family in self.families)
        return radial.radii(count + (1 if parity else 4), parity)


@dataclass
class Sampler:
    """Samples f about one of its singular points, in `frame`."""

    f: Integrand
    singularity: Singularity
    frame: Reals
    limit: float = math.inf  #: no ray is longer than this in fractional coordinates

    def clearance(self) -> float:
        """The distance to the nearest other singular point or periodic image."""
        others = [np.subtract(s.at, self.singularity.at) for s in self.f.singularities]
        nearest = min(shortest_distance(self.frame, offset) for offset in others)
        if self.limit < math.inf:
            return min(nearest, self.limit * float(np.linalg.norm(self.frame, -2)))
        return nearest

    def round_frame(self) -> None:
        """Change to the metric of the leading term."""
        coarse = _probe_directions(self.f.d)
        for _ in range(3 if self.f.d > 1 else 0):
            radius = REACH * self.clearance() / 8
            values = self._values(coarse, radius * radial.PROBE)
            profile = self._profile(values, radius, 1e-13 * self._size(values))
            leading = np.zeros(len(coarse), values.dtype)
            for family, part in zip(profile.families, _parts(values), strict=True):
                is_leading = abs(family.powers[0] - self.singularity.order) < 1e-9
                leading += radial.fit(family, radial.PROBE, part)[0, is_leading].sum(axis=0)
            if abs(leading).max() <= 1e-8 * self._size(values):
                return
            stretch = rounding_map(coarse, leading, self.singularity.order)
            self.frame = self.frame @ stretch
            if abs(stretch - np.eye(self.f.d)).max() < 0.5:
                return

    def profile(self, radius: float, accuracy: float = 0.0) -> Profile:
        """Find from a few rays which powers are needed, for an absolute `accuracy` at their end."""
        values = self._values(_probe_directions(self.f.d), radius * radial.PROBE)
        return self._profile(values, radius, max(accuracy, 2e-16 * self._size(values)))

    def cost(self, profile: Profile, degree: int) -> int:
        """The evaluations that `expansion` takes."""
        return len(profile.radii) * (1 if profile.even else 2) * int((degree + 1) ** (self.f.d - 1))

    def expansion(self, profile: Profile, degree: int) -> Expansion:
        """The expansion in harmonics up to `degree`."""
        fine, t = sphere(self.f.d, degree), profile.radii
        if profile.even:
            half = self._values(fine.nodes[: len(fine.nodes) // 2], profile.radius * t)
            by_harmonic = fine.analyse(np.hstack([half, half[:, ::-1]]))
        else:
            by_harmonic = fine.analyse(self._values(fine.nodes, profile.radius * t))
        degrees = np.unique(np.concatenate([family.powers[0] for family in profile.families]))
        table = np.zeros((4, len(degrees), len(fine.degrees)), by_harmonic.dtype)
        jitter = _MISPLACED * abs(self.frame).max() / profile.radius
        for parity, family in enumerate(profile.families):
            rows = np.searchsorted(degrees, family.powers[0])
            columns = np.flatnonzero(fine.degrees % 2 == parity)
            powers = radial.fit(family, t, by_harmonic[:, columns], jitter)
            table[:, rows[:, None], columns] = powers
        table /= profile.radius ** degrees[:, None]
        logarithm = any(term.logarithm for family in profile.families for term in family.terms)
        return Expansion(
            self.singularity,
            self.frame,
            fine,
            degrees,
            table[0],
            table[1:],
            profile.misfit,
            logarithm,
        )

    def _profile(self, values: Array, radius: float, accuracy: float) -> Profile:
        half = values.shape[1] // 2
        (even, first), (odd, second) = (
            radial.choose_family(part[:, :half], self.singularity.order, bool(parity), accuracy)
            for parity, part in enumerate(_parts(values))
        )
        misfit = max(first, second) / self._size(values) if max(first, second) > accuracy else 0.0
        return Profile((even, odd), radius, misfit, len(odd.terms) == radial.SPARE_TERMS)

    def _size(self, values: Array) -> float:
        weights = radial.PROBE[:, None] ** radial.weight(self.singularity.order)
        return float(abs(values * weights).max()) or 1.0

    def _values(self, directions: Reals, distances: Reals) -> Array:
        """f at [distance, direction]."""
        rays = directions @ np.linalg.inv(self.frame)
        points = distances[:, None, None] * rays + np.tile(self.singularity.at, (len(rays), 1))
        points -= np.floor(points)
        values = self.f(points)
        if not np.isfinite(values).all():
            bad = ~np.isfinite(values)
            raise InputError(
                f"The integrand is {values[bad][0]} at x = {point_in_words(points[bad][0])}, near "
                f"the singularity {self.singularity.place} but not on it. Make it finite there."
            )
        return values


@cache
def _probe_directions(dim: int) -> Reals:
    """A few directions in opposite pairs, turned so that no symmetry of f hides a term."""
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(dim, dim))).Q
    directions: Reals = sphere(dim, 11 if dim == 2 else 5).nodes @ turn
    return directions


def _parts(values: Array) -> tuple[Array, Array]:
    """The even and the odd part of values [radius, node of a sphere]."""
    return (values + values[:, ::-1]) / 2, (values - values[:, ::-1]) / 2
