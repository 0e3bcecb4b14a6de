"""Gaussian density fitting in the Coulomb metric, evaluated on a grid.

With the auxiliary Bloch sums at q made orthonormal in that metric, a factor is the energy of a
pair density in the potential W_P of one of them: B = ∫_cell ψ* ψ' W_P. That is PySCF's GDF, but
it costs one matrix product for each q, and it holds for orbitals at any k.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf.gto.ft_ao import ft_ao
from pyscf.pbc import scf
from pyscf.pbc.df.df import make_auxcell
from scipy import fft

from chem.adapter.cells import Cell, adjoint, identity
from quadsing.arrays import Array, Reals
from quadsing.plane_waves.grid import Grid


@dataclass(frozen=True, eq=False)
class AuxiliaryBasis:
    """The Gaussians in which pair densities are expanded."""

    cell: Cell
    #: PySCF's two settings that made `cell`.
    auxbasis: Any
    exp_to_discard: float | None

    @classmethod
    def of(cls, cell: Cell, auxbasis: Any, exp_to_discard: float | None) -> "AuxiliaryBasis":
        """The basis that PySCF's GDF would use with these settings."""
        return cls(make_auxcell(cell, auxbasis, exp_to_discard), auxbasis, exp_to_discard)

    @classmethod
    def chosen(cls, cell: Cell, auxbasis: Any = None) -> "AuxiliaryBasis":
        """The basis that `density_fit(auxbasis)` chooses."""
        with_df = scf.KRHF(cell).density_fit(auxbasis).with_df
        return cls.of(cell, with_df.auxbasis, with_df.exp_to_discard)

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"auxiliary": identity(self.cell)}

    def potentials(self, grid: Grid, transfer: Reals) -> Array:
        """W[r, P] at the transfer q, times the volume of a grid node."""
        root = np.sqrt(grid.green(transfer))[:, None]
        functions = root * ft_ao(self.cell, grid.wave_vectors(transfer))
        functions /= np.linalg.norm(functions, axis=0)
        norms, axes = np.linalg.eigh(adjoint(functions) @ functions)
        independent = norms > 1e-15 * norms[-1]
        orthonormal = functions @ (axes[:, independent] / np.sqrt(norms[independent]))
        periodic = fft.fftn((root * orthonormal.conj()).reshape(*grid.shape, -1), axes=(0, 1, 2))
        phases = grid.wave(-transfer) * grid.volume / grid.size
        return np.asarray(periodic.reshape(grid.size, -1) * phases[:, None])
