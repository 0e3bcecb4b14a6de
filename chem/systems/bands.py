"""Systems with one fixed Hamiltonian, and so with bands at any k."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from chem.orbitals import Factors, Orbitals, Pair
from chem.systems.base import Solved
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.plane_waves.factors import CompressedFactors
from quadsing.plane_waves.grid import Grid

_BATCH = 128
#: A staggered calculation works on two meshes at once.
_MESHES_KEPT = 2


class BandSystem(Solved):
    """A system whose states are Bloch functions on a real-space grid."""

    #: The shape of that grid; its points are r = (n / grid) @ lattice in row-major order.
    grid: tuple[int, ...]
    #: Frozen occupied bands, which `solve` returns below the correlated ones.
    n_core: int = 0
    _scratch = ("_solved", "_field")

    @property
    def tolerance(self) -> float:
        """The accuracy of compression. The rank, and so the cost, grows with the bands."""
        return 1e-6 if self.n_occ * self.n_vir <= 2 else 1e-4

    @property
    def noise(self) -> float:
        return self.tolerance / 10

    @abstractmethod
    def solve(self, k: Reals) -> tuple[Reals, Array]:
        """Energies [n, band] and Bloch functions ψ[n, band, r] at fractional k[n, axis].

        The bands are the core, occupied and virtual ones, in that order. ∫_cell |ψ|² = 1.
        """

    @cached_property
    def plane_waves(self) -> Grid:
        return Grid(self.lattice, tuple(self.grid), self.inversion)

    def bands(self, k: Reals) -> tuple[Reals, Array]:
        """`solve`, in batches so that its scratch arrays stay small."""
        count = self.n_core + self.n_occ + self.n_vir
        energies = np.empty((len(k), count))
        states = np.empty((len(k), count, self.plane_waves.size), dtype=complex)
        for start in range(0, len(k), _BATCH):
            batch = slice(start, start + _BATCH)
            energies[batch], states[batch] = self.solve(k[batch])
        return energies, states

    def occupied(self, mesh: Mesh, core: bool = False) -> Orbitals:
        return self._orbitals(mesh, slice(0 if core else self.n_core, self.n_core + self.n_occ))

    def virtual(self, mesh: Mesh) -> Orbitals:
        return self._orbitals(mesh, slice(self.n_core + self.n_occ, None))

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        return CompressedFactors(self.plane_waves, pairs, self.tolerance, precise)

    def densities(self, pair: Pair, transfers: Reals) -> Array:
        left, right = pair
        grid = self.plane_waves
        partner = left.mesh.translate(transfers[0], right.mesh)
        waves = grid.wave(-transfers).T * (grid.volume / grid.size)
        densities = np.stack(
            [
                (bra[:, None].conj() * right.states[k]) @ waves
                for bra, k in zip(left.states, partner, strict=True)
            ]
        )
        return densities.real if grid.inversion else densities

    def _orbitals(self, mesh: Mesh, bands: slice) -> Orbitals:
        solved = self._solved.pop(mesh, None)
        while len(self._solved) >= _MESHES_KEPT:
            del self._solved[next(iter(self._solved))]
        energies, states = self._solved[mesh] = solved or self.bands(mesh.points)
        return Orbitals(mesh, energies[:, bands], states[:, bands])

    @cached_property
    def _solved(self) -> dict[Mesh, tuple[Reals, Array]]:
        return {}
