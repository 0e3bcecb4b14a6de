"""Gaussian density fitting in the Coulomb metric, evaluated on a grid.

With the auxiliary Bloch sums at q made orthonormal in that metric, a factor is the energy of a
pair density in the potential W_P of one of them: B = ∫_cell ψ* ψ' W_P. That is PySCF's GDF, but
it costs one matrix product for each q, and it holds for orbitals at any k.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf.gto.ft_ao import ft_ao
from pyscf.pbc.df.df import make_auxcell
from scipy import fft

from chem.gaussians.cells import Cell, adjoint, identity
from chem.gaussians.grids import wave_vectors
from chem.plane_waves.grid import Grid
from quadsing.arrays import Array, Integers, Reals

#: Pair densities are formed this many values at a time, so that they stay in the cache.
_BLOCK = 2**16


@dataclass(frozen=True, eq=False)
class AuxiliaryBasis:
    """The Gaussians in which pair densities are expanded."""

    cell: Cell

    @classmethod
    def of(cls, with_df: Any) -> "AuxiliaryBasis":
        """The basis that a PySCF GDF object uses, or would use once built."""
        return cls(make_auxcell(with_df.cell, with_df.auxbasis, with_df.exp_to_discard))

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"auxiliary": identity(self.cell)}

    def potentials(self, grid: Grid, transfer: Reals) -> Array:
        """W[r, P] at the transfer q, times the volume of a grid node."""
        root = np.sqrt(grid.coulomb(transfer))[:, None]
        functions = root * ft_ao(self.cell, wave_vectors(grid, transfer))
        functions /= np.linalg.norm(functions, axis=0)
        norms, axes = np.linalg.eigh(adjoint(functions) @ functions)
        independent = norms > 1e-15 * norms[-1]
        orthonormal = functions @ (axes[:, independent] / np.sqrt(norms[independent]))
        periodic = fft.fftn((root * orthonormal.conj()).reshape(*grid.shape, -1), axes=(0, 1, 2))
        phases = grid.wave(-transfer) * grid.volume / grid.size
        return np.asarray(periodic.reshape(grid.size, -1) * phases[:, None])


def pair_energies(
    left: Array, right: Array, at_left: Integers, at_right: Integers, potentials: Array
) -> Array:
    """B[n, p, s, P] = Σ_r left*[at_left[n], p, r] right[at_right[n], s, r] W[r, P]."""
    shape = (len(at_left), left.shape[1], right.shape[1])
    rows = int(np.prod(shape))
    total = np.zeros((rows, potentials.shape[1]), dtype=complex)
    step = max(256, _BLOCK // max(rows, 1))
    for start in range(0, len(potentials), step):
        block = slice(start, start + step)
        densities = left[at_left, :, None, block].conj() * right[at_right, None, :, block]
        total += densities.reshape(rows, densities.shape[-1]) @ potentials[block]
    return total.reshape(*shape, potentials.shape[1])
