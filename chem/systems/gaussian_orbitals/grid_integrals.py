"""The Fock operator and the Coulomb factors of a Gaussian basis, by FFT."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from pyscf.pbc import scf
from scipy import fft
from scipy.linalg.blas import zherk

from chem.systems.bands import _CompressedFactors as CompressedFactors
from chem.systems.base import Factors, Orbitals, Pair
from chem.systems.plane_waves import Grid
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh

from .cells import Cell, bloch_basis, cartesian
from .grids import attraction_grid, no_finer, repulsion_grid, truncated_coulomb
from .meshes import is_symmetric, nodes_within, time_reversed

#: What the grids may miss of an integral, in Hartree.
TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class GridIntegrals:
    """PySCF's FFTDF for an SCF on `mesh`, on grids no finer than `limit` or than the basis needs."""

    cell: Cell
    mesh: Mesh
    limit: Sequence[int]
    #: Whether exchange is cut off at a sphere as large as the supercell, or drops q + G = 0.
    truncated: bool = False

    @cached_property
    def grid(self) -> Grid:
        return no_finer(repulsion_grid(self.cell, TOLERANCE), self.limit)

    @cached_property
    def _ions_grid(self) -> Grid:
        return no_finer(attraction_grid(self.cell, TOLERANCE), self.limit)

    @cached_property
    def basis(self) -> Array:
        """φ[k, μ, r] on the SCF's mesh."""
        return bloch_basis(self.cell, self.mesh.points, self.grid)

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"grids": [self.grid.shape, self._ions_grid.shape], "truncated": self.truncated}

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.cell, self.mesh, self.limit, self.truncated)

    def core(self, points: Reals) -> Array:
        """The one-electron Hamiltonian h[k, μ, ν]."""
        solver = scf.KRHF(self.cell, cartesian(self.cell, points))
        solver.with_df.mesh = np.array(self._ions_grid.shape)
        return np.asarray(solver.get_hcore(), dtype=complex)

    def potential(self, density: Array) -> Array:
        """J − K/2 of the density matrices D[k, μ, ν], on the SCF's mesh."""
        field = self.field(density)
        needed, unfold = time_reversed(self.mesh.points, is_symmetric(self.mesh))
        return unfold(np.array([field(self.mesh.points[k], self.basis[k]) for k in needed]))

    def field(self, density: Array) -> "Field":
        """The Hartree and exchange operators of D[k, μ, ν], for use at any k."""
        occupations, axes = np.linalg.eigh(density)
        filled = (occupations > 1e-12 * occupations.max()).any(axis=0)
        natural = axes[..., filled] * np.sqrt(occupations[:, None, filled].clip(0) / 2)
        periodic = natural.swapaxes(1, 2) @ self.basis * self.grid.wave(-self.mesh.points)[:, None]
        charge = 2 * (abs(periodic) ** 2).sum(axis=1).mean(axis=0)
        modes = self.grid.transform(charge) * self.grid.coulomb(np.zeros(3))
        hartree = fft.ifftn(modes.reshape(self.grid.shape), norm="forward").real.ravel()
        sphere = (3 * self.mesh.size * self.grid.volume / (4 * np.pi)) ** (1 / 3)
        return Field(self.grid, self.mesh, periodic, hartree, sphere if self.truncated else None)

    def factors(self, *pairs: Pair) -> Factors:
        """`System.factors`, for orbitals whose states are coefficients of this basis."""

        def on_grid(orbitals: Orbitals) -> Orbitals:
            basis = self.basis[nodes_within(orbitals.mesh.points, self.mesh)]
            return replace(orbitals, states=orbitals.states @ basis)

        sampled = {orbitals: on_grid(orbitals) for pair in pairs for orbitals in set(pair)}
        return CompressedFactors(self.grid, tuple((sampled[a], sampled[b]) for a, b in pairs))


@dataclass(frozen=True, eq=False)
class Field:
    """The potential of the electrons in some occupied orbitals."""

    grid: Grid
    mesh: Mesh
    occupied: Array  # periodic parts u[k, i, r]
    hartree: Reals  # [r]
    cutoff: float | None

    def __call__(self, k: Reals, basis: Array) -> Array:
        """(J − K/2)[μ, ν] between the Bloch functions basis[μ, r] of one fractional k."""
        weight = self.grid.volume / self.grid.size
        direct = (basis.conj() * self.hartree) @ basis.T * weight
        return np.asarray(direct - self._exchange(k, basis) * weight**2)

    def _exchange(self, k: Reals, basis: Array) -> Array:
        """The mean over k' of Σ_iG v(Q) ρ_μi(Q) ρ*_νi(Q), at Q = k' − k + G."""
        bra = (basis.conj() * self.grid.wave(k))[:, None]
        upper = np.zeros((len(basis), len(basis)), dtype=complex)
        for point, occupied in zip(self.mesh.points, self.occupied, strict=True):
            products = (bra * occupied).reshape(len(basis), -1, *self.grid.shape)
            modes = fft.fftn(products, axes=(2, 3, 4), overwrite_x=True)
            modes *= np.sqrt(self._kernel(point - k)).reshape(self.grid.shape)
            upper += zherk(1 / self.mesh.size, modes.reshape(len(basis), -1).T, trans=2)
        return np.asarray(upper.conj() + np.triu(upper, 1).T)

    def _kernel(self, transfer: Reals) -> Reals:
        if self.cutoff is None:
            return self.grid.coulomb(transfer)
        return truncated_coulomb(self.grid, transfer, self.cutoff)
