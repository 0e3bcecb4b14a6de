"""The plane waves within a radius, on the smallest grid that keeps them apart."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.fft import next_fast_len

from quadsing.arrays import Integers, Reals
from quadsing.lattices.basis import lattice_indices, shortest_distance
from quadsing.lattices.mesh import ROUNDING, Mesh
from quadsing.plane_waves.grid import Grid


@dataclass(frozen=True, eq=False)
class Sphere:
    """The waves |q + G| ≤ radius. Unlike a box of waves, they have the lattice's symmetry."""

    lattice: Reals
    radius: float

    @cached_property
    def reciprocal(self) -> Reals:
        return np.asarray(2 * np.pi * np.linalg.inv(self.lattice).T)

    @cached_property
    def grid(self) -> Grid:
        """Its aliases lie a diameter apart. In a skewed cell that takes far less than a box."""
        least = 2 * self.radius / np.linalg.norm(self.reciprocal, axis=1)
        while True:
            shape = np.array([next_fast_len(int(n) + 1) for n in least])
            if shortest_distance(shape[:, None] * self.reciprocal) > 2 * self.radius:
                return Grid(self.lattice, tuple(shape.tolist()))
            least = 1.02 * least

    def green(self, q: Reals) -> tuple[Integers, Reals]:
        """The place of each wave in the grid's transform, and 4π / (|Ω| |q + G|²), or 0 at 0."""
        vectors = lattice_indices(self.reciprocal, self.radius, -q @ self.reciprocal)
        lengths = np.linalg.norm((q + vectors) @ self.reciprocal, axis=1)
        values = np.where(lengths > ROUNDING * self.radius, lengths, np.inf) ** -2.0
        return Mesh(self.grid.shape).number(vectors), 4 * np.pi / self.grid.volume * values
