"""Gaussian density fitting in the Coulomb metric, evaluated on a grid.

With the auxiliary Bloch sums at q made orthonormal in that metric, a factor is the energy of a
pair density in the potential W_P of one of them: B = ∫_cell ψ* ψ' W_P. That is PySCF's GDF, but
it costs one matrix product for each q, and it holds for orbitals at any k.
"""

import os
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf.df.addons import make_auxbasis
from pyscf.gto import basis as library
from pyscf.gto.ft_ao import ft_ao
from pyscf.pbc import scf
from pyscf.pbc.df.df import make_auxcell
from scipy import fft

from chem.adapter.cells import NAME, Cell, adjoint, formula, identity
from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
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
        try:
            with warnings.catch_warnings(action="ignore"):  # PySCF advertises a larger library.
                return cls(make_auxcell(cell, auxbasis, exp_to_discard), auxbasis, exp_to_discard)
        except (RuntimeError, KeyError, ValueError, TypeError, IndexError, AttributeError) as error:
            raise InputError(
                f"PySCF has no auxiliary basis {auxbasis!r:.60} for {formula(cell)} ({error}). "
                "Check the name; 'weigend' covers most elements."
            ) from None

    @classmethod
    def chosen(cls, cell: Cell, auxbasis: Any = None) -> "AuxiliaryBasis":
        """The basis that `density_fit(auxbasis)` chooses."""
        with_df = scf.KRHF(cell).density_fit(auxbasis).with_df
        return cls.of(cell, with_df.auxbasis, with_df.exp_to_discard)

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {"auxiliary": identity(self.cell)}

    def key_in(self, parent: Cell) -> dict[str, Any]:
        """`fingerprint`, or the first release's shorter key where that fixes the same contents.

        It does for shells and for entries of PySCF's library, but not for a file. Without an
        `auxbasis` PySCF goes by the basis' name, so the shells fix the choice only if that name has
        no fitting basis of its own.
        """
        if self.auxbasis is None:
            names = parent.basis.values() if isinstance(parent.basis, dict) else [parent.basis]
            named = all(isinstance(name, str) and NAME.fullmatch(name) for name in names)
            fixed = named and not _files(parent.basis) and not _texts(make_auxbasis(parent))
        else:
            fixed = not _files(self.auxbasis)
        return {"auxbasis": self.auxbasis} if fixed else self.fingerprint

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


def _texts(basis: Any) -> list[str]:
    """The names in any of PySCF's ways to give a basis."""
    if isinstance(basis, dict | list | tuple):
        parts = basis.values() if isinstance(basis, dict) else basis
        return [text for part in parts for text in _texts(part)]
    return [basis] if isinstance(basis, str) else []


def _files(basis: Any) -> bool:
    """Whether PySCF would read a user's file, by its path or by an alias in their configuration.

    It allows "unc" before a name, and "@3s2p" after it.
    """
    aliases = library.USER_BASIS_ALIAS | library.USER_GTH_ALIAS
    names = [text.partition("@")[0][start:] for text in _texts(basis) for start in (0, 3)]
    return any(os.path.isfile(n) or library._format_basis_name(n) in aliases for n in names)
