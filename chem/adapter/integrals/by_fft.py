"""The Fock operator and the Coulomb factors of a Gaussian basis, by FFT."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from pyscf.pbc import scf, tools
from scipy import fft

from chem.adapter.basis import crystal_operations
from chem.adapter.bloch import bloch_basis
from chem.adapter.cells import Cell, cartesian, natural_orbitals, overlap
from chem.adapter.grids import MAX_NODES, attraction_grid, holds, repulsion_grid
from chem.adapter.integrals.core import OwnCore, analytic_core, core_on_grid
from chem.adapter.integrals.field import Field, Kernel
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

_COMPRESSION = 1e-7


@dataclass(frozen=True, eq=False)
class GridIntegrals:
    """PySCF's FFTDF for an SCF on `mesh`, on grids no finer than `limit`."""

    cell: Cell
    mesh: Mesh
    limit: Sequence[int] | None
    #: The bound, in Hartree, on what coarser grids may miss of an integral.
    tolerance: float
    #: Whether exchange is cut off at a sphere as large as the supercell, or drops q + G = 0.
    truncated: bool = False
    own_core: OwnCore | None = None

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
        if self.own_core:
            return [trivial]
        # A grid that is too coarse for the basis breaks the crystal's symmetry.
        resolved = self.limit is None or holds(self.limit, self.cell, self.tolerance)
        spatial = [crystal_operations(self.cell), trivial] if resolved else [trivial]
        return [*map(with_time_reversal, spatial), trivial]

    @property
    def fingerprint(self) -> dict[str, Any]:
        own = {"core": self.own_core.sample} if self.own_core else {}
        return {
            "grids": [self.grid.shape, self._ions_grid.shape],
            "truncated": self.truncated,
        } | own

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))

    def core(self, points: Reals) -> Array:
        """The one-electron Hamiltonian h[k, μ, ν]."""
        if self.own_core:
            return self.own_core(points)
        if self.limit is None and self._ions_grid.size > MAX_NODES // 4:
            return analytic_core(self.cell, points)
        return core_on_grid(self.cell, points, self._ions_grid)

    def potential(self, density: Array, kernel: Kernel | None = None) -> Array:
        """J − K/2 of the density matrices D[k, μ, ν], on the SCF's mesh."""
        field = self.field(density, kernel)
        stars, ways = irreducible(self.mesh.points, field.group)
        values = [
            # Symmetrising keeps the grid's small errors from growing in the SCF.
            symmetrized(field(k, self.basis[node]), k, field.group)
            for k, node in zip(stars, self.mesh.nodes_at(stars), strict=True)
        ]
        return np.array([operation.on_operator(stars[n], values[n]) for n, operation in ways])

    def kernel(self, exxdiv: str | None) -> Kernel:
        """That of exchange, under one of PySCF's settings. "ewald" only adds a constant."""
        if exxdiv == "vcut_sph":
            sphere = (3 * self.mesh.size * self.grid.volume / (4 * np.pi)) ** (1 / 3)
            return partial(self.grid.truncated_green, radius=sphere)
        if exxdiv != "vcut_ws":
            return self.grid.green
        solver = scf.KRHF(self.cell, cartesian(self.cell, self.mesh.points), exxdiv=exxdiv)
        solver._ws_exx = tools.pbc.precompute_exx(self.cell, solver.kpts)
        cut = partial(tools.get_coulG, self.cell, exx=True, mf=solver, wrap_around=False)
        # PySCF knows Q = 0 only if it is exactly that.
        return lambda q: cut(Gv=self.grid.wave_vectors(q).round(11)) / self.grid.volume

    def field(self, density: Array, kernel: Kernel | None = None) -> "Field":
        """The Hartree and exchange operators of D[k, μ, ν], for use at any k."""
        periodic = natural_orbitals(density) @ self.basis
        periodic *= self.grid.wave(-self.mesh.points)[:, None]
        charge = 2 * (abs(periodic) ** 2).sum(axis=1).mean(axis=0)
        modes = self.grid.transform(charge) * self.grid.green(np.zeros(3))
        hartree = fft.ifftn(modes.reshape(self.grid.shape), norm="forward").real.ravel()
        kernel = kernel or self.kernel("vcut_sph" if self.truncated else None)
        return Field(self.grid, self.mesh, periodic, hartree, kernel, self.group(density))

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
