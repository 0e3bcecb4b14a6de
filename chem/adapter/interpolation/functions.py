"""A cell's basis at any k: its values, its space group and its one-electron integrals."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from chem import cache
from chem.adapter.basis import crystal_motions, crystal_operations
from chem.adapter.bloch import bloch_basis
from chem.adapter.cells import Cell, cartesian, identity, overlap
from chem.adapter.grids import attraction_grid
from chem.adapter.integrals.core import core_on_grid
from chem.orbitals import Orbitals
from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.hoppings import Hoppings, Images, spanning
from quadsing.fitting.points import Motions
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import identity_operation, irreducible, kept_by, with_time_reversal
from quadsing.plane_waves.grid import Grid
from quadsing.runtime.threads import spread

#: What one-electron integrals may miss, in Hartree. A nearly dependent basis magnifies it.
PRECISION = 1e-10
_BATCH = 16


@dataclass(frozen=True, eq=False)
class Functions:
    """The Bloch sums φ_μk, at fractional k-points."""

    cell: Cell

    @cached_property
    def motions(self) -> Motions:
        return crystal_motions(self.cell)

    def at(self, k: Reals, points: Reals) -> Array:
        """φ[k, μ, point], at fractional points."""
        positions, kpts = points @ self.cell.lattice_vectors(), cartesian(self.cell, k)
        values = self._precise.pbc_eval_gto("GTOval", positions, kpts=kpts)
        return np.array([each.T for each in values], dtype=complex)

    def on_grid(self, k: Reals, grid: Grid) -> Array:
        values = np.empty((len(k), self.cell.nao, grid.size), dtype=complex)

        def fill(start: int) -> None:
            values[start : start + _BATCH] = bloch_basis(self.cell, k[start : start + _BATCH], grid)

        spread(fill, range(0, len(k), _BATCH))
        return values

    def overlap(self, k: Reals) -> Array:
        return self._integral("int1e_ovlp", k)

    def position(self, k: Reals) -> Array:
        """Σ_R exp(i k·R) ⟨χ_μ| x |χ_ν(· − R)⟩ for the fractional x, as [axis, k, μ, ν]."""
        inverse = np.linalg.inv(self.cell.lattice_vectors())
        return np.tensordot(inverse, self._integral("int1e_r", k, comp=3), (0, 1))

    @cached_property
    def core(self) -> Hoppings:
        """The one-electron Hamiltonian, from one mesh as wide as the basis functions overlap."""
        cell = self._precise
        mesh = spanning(cell.lattice_vectors(), 2 * self.reach(PRECISION))
        stars, ways = irreducible(mesh.points, with_time_reversal(crystal_operations(cell)))
        known = cache.cached(
            "factors",
            {"cell": identity(cell), "core at": stars},
            lambda: {"core": core_on_grid(cell, stars, attraction_grid(cell, PRECISION))},
        )["core"]
        values = np.array([operation.on_operator(stars[n], known[n]) for n, operation in ways])
        return self.hoppings(mesh, values)

    def reach(self, precision: float) -> float:
        """The distance beyond which no two functions overlap by `precision`."""
        exponent = min(self.cell.bas_exp(shell).min() for shell in range(self.cell.nbas))
        return float(np.sqrt(-2 * np.log(precision) / exponent))

    def hoppings(self, mesh: Mesh, values: Array) -> Hoppings:
        """Those of a short-ranged operator [k, μ, ν] on an unshifted mesh."""
        cell, lattice = self.cell, self.cell.lattice_vectors()
        counts = np.diff(cell.aoslice_by_atom()[:, 2:]).ravel()
        sites = np.repeat(cell.atom_coords(), counts, axis=0) @ np.linalg.inv(lattice)
        return Images(lattice, mesh.shape, sites).hoppings(values)

    @cached_property
    def _precise(self) -> Cell:
        cell = self.cell.copy()
        cell.precision = min(cell.precision, PRECISION / 100)
        cell.rcut = max(cell.bas_rcut(shell, cell.precision) for shell in range(cell.nbas))
        return cell

    def _integral(self, name: str, k: Reals, **options: Any) -> Array:
        values = self._precise.pbc_intor(name, kpts=cartesian(self.cell, k), **options)
        return np.asarray(values, dtype=complex)


def symmetries_of_bands(cell: Cell, bands: Orbitals) -> list[Integers]:
    """The matrices k → k @ S that keep the mesh, and the density of these bands."""
    trivial = [identity_operation(cell.nao)]
    groups = [*map(with_time_reversal, (crystal_operations(cell), trivial)), trivial]
    filled = bands.states[:, : cell.nelectron // 2]
    group = kept_by(groups, bands.mesh, filled.mT @ filled.conj(), overlap(cell, bands.mesh.points))
    return list(np.unique([operation.on_k for operation in group], axis=0))
