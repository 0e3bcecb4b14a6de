"""The Fock operator and the Coulomb factors of a Gaussian basis, by FFT."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from pyscf.pbc import df, scf
from scipy import fft

from chem.adapter.basis import crystal_operations
from chem.adapter.bloch import bloch_basis
from chem.adapter.cells import Cell, cartesian, overlap
from chem.adapter.grids import attraction_grid, repulsion_grid
from chem.adapter.integrals.field import Field
from chem.orbitals import Factors, Orbitals, Pair
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import (
    Operation,
    identity_operation,
    irreducible,
    kept_by,
    symmetrized,
    with_time_reversal,
)
from quadsing.plane_waves.factors import CompressedFactors
from quadsing.plane_waves.grid import Grid

_BATCH = 8
_COMPRESSION = 1e-7


@dataclass(frozen=True, eq=False)
class GridIntegrals:
    """PySCF's FFTDF for an SCF on `mesh`, on grids no finer than `limit`."""

    cell: Cell
    mesh: Mesh
    limit: Sequence[int]
    #: The bound, in Hartree, on what coarser grids may miss of an integral.
    tolerance: float
    #: Whether exchange is cut off at a sphere as large as the supercell, or drops q + G = 0.
    truncated: bool = False

    @cached_property
    def grid(self) -> Grid:
        return repulsion_grid(self.cell, self.tolerance).no_finer(self.limit)

    @cached_property
    def _ions_grid(self) -> Grid:
        return attraction_grid(self.cell, self.tolerance / 10).no_finer(self.limit)

    @cached_property
    def basis(self) -> Array:
        """φ[k, μ, r] on the SCF's mesh."""
        return bloch_basis(self.cell, self.mesh.points, self.grid)

    @cached_property
    def _groups(self) -> list[list[Operation]]:
        """The groups that the Fock operator may have, largest first."""
        trivial = [identity_operation(self.cell.nao)]
        # A grid that is too coarse for the basis breaks the crystal's symmetry.
        needed = (
            repulsion_grid(self.cell, self.tolerance),
            attraction_grid(self.cell, self.tolerance),
        )
        resolved = all(np.less_equal(grid.shape, self.limit).all() for grid in needed)
        spatial = [crystal_operations(self.cell), trivial] if resolved else [trivial]
        return [*map(with_time_reversal, spatial), trivial]

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"grids": [self.grid.shape, self._ions_grid.shape], "truncated": self.truncated}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cell, self.mesh, self.limit, self.tolerance, self.truncated)

    def core(self, points: Reals) -> Array:
        """The one-electron Hamiltonian h[k, μ, ν]."""
        solver = scf.KRHF(self.cell)
        solver.with_df = _OnGrid(self.cell, self._ions_grid)
        batches = np.split(cartesian(self.cell, points), range(_BATCH, len(points), _BATCH))
        return np.concatenate([solver.get_hcore(kpts=kpts) for kpts in batches], dtype=complex)

    def potential(self, density: Array) -> Array:
        """J − K/2 of the density matrices D[k, μ, ν], on the SCF's mesh."""
        field = self.field(density)
        stars, ways = irreducible(self.mesh.points, field.group)
        values = [
            # Symmetrising keeps the grid's small errors from growing in the SCF.
            symmetrized(field(k, self.basis[node]), k, field.group)
            for k, node in zip(stars, self.mesh.nodes_at(stars), strict=True)
        ]
        return np.array([operation.on_operator(stars[n], values[n]) for n, operation in ways])

    def field(self, density: Array) -> "Field":
        """The Hartree and exchange operators of D[k, μ, ν], for use at any k."""
        occupations, axes = np.linalg.eigh(density)
        filled = (occupations > 1e-12 * occupations.max()).any(axis=0)
        natural = axes[..., filled] * np.sqrt(occupations[:, None, filled].clip(0) / 2)
        periodic = natural.swapaxes(1, 2) @ self.basis * self.grid.wave(-self.mesh.points)[:, None]
        charge = 2 * (abs(periodic) ** 2).sum(axis=1).mean(axis=0)
        modes = self.grid.transform(charge) * self.grid.green(np.zeros(3))
        hartree = fft.ifftn(modes.reshape(self.grid.shape), norm="forward").real.ravel()
        sphere = (3 * self.mesh.size * self.grid.volume / (4 * np.pi)) ** (1 / 3)
        cutoff = sphere if self.truncated else None
        return Field(self.grid, self.mesh, periodic, hartree, cutoff, self.group(density))

    def group(self, density: Array) -> list[Operation]:
        """The symmetries of the Fock operator of D[k, μ, ν]."""
        return kept_by(self._groups, self.mesh, density, overlap(self.cell, self.mesh.points))

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        """`Solved.factors`, for orbitals whose states are coefficients of this basis."""

        def on_grid(orbitals: Orbitals) -> Orbitals:
            basis = self.basis[self.mesh.nodes_at(orbitals.mesh.points)]
            return replace(orbitals, states=orbitals.states @ basis)

        sampled = {orbitals: on_grid(orbitals) for pair in pairs for orbitals in set(pair)}
        on_points = [(sampled[a], sampled[b]) for a, b in pairs]
        return CompressedFactors(self.grid, on_points, _COMPRESSION, precise)


class _OnGrid(df.FFTDF):  # type: ignore[misc]
    """PySCF's potential of the ions, with our faster Bloch sums."""

    def __init__(self, cell: Cell, grid: Grid) -> None:
        super().__init__(cell)
        self.mesh, self._grid = np.array(grid.shape), grid

    def aoR_loop(self, grids: Any, kpts: Reals) -> Iterator[tuple[list[Array], int, int]]:
        basis = bloch_basis(self.cell, self.cell.get_scaled_kpts(kpts), self._grid)
        yield [basis.mT], 0, self._grid.size
