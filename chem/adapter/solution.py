"""A converged Hartree–Fock solution, taken out of a PySCF object that is left as it was."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf.pbc import scf, tools
from pyscf.pbc.lib.kpts import KPoints
from pyscf.scf.hf import KohnShamDFT

from chem.adapter.cells import (
    Cell,
    formula,
    identity,
    offsets,
    private_copy,
    wrapped,
    wrapping_phases,
)
from chem.orbitals import Orbitals, require_gap
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError, InputTypeError, choose
from quadsing.lattices.mesh import Mesh

#: PySCF gives a basis function that it has dropped an energy of 1e30.
_PLACEHOLDER = 1e20


@dataclass(frozen=True, eq=False)
class Solution:
    """All bands of a closed-shell SCF, with states [k, band, μ] and energies as PySCF gave them."""

    cell: Cell
    bands: Orbitals
    #: The node of each k-point, in the order in which the user gave them.
    order: Integers
    exxdiv: str | None
    total_energy: float
    #: What PySCF takes for ξ. It can misjudge the mesh of k-points from several zones.
    madelung: float

    @classmethod
    def of(cls, mf: Any) -> "Solution":
        """Read a KRHF or a Γ-point RHF, unfolding any k-point symmetry and wrapping its atoms."""
        _require_hartree_fock(mf)
        cell = private_copy(mf.cell)
        _require_convergence(mf)
        kpts, energies, coefficients, occupations = _unfolded(mf)
        mesh, order = Mesh.from_points(cell.get_scaled_kpts(kpts))
        _require_insulator(occupations, cell.nelectron // 2)
        bands = _padded(cell, mesh, order, energies, coefficients)
        solution = cls(
            wrapped(cell), bands, order, _exxdiv(mf), mf.e_tot, -tools.madelung(cell, kpts)
        )
        solution.require_gap(solution.bands.energies)
        return solution

    def require_gap(self, energies: Reals) -> None:
        """Refuse a metal, given the energies [k, band] of all its bands."""
        occupied, virtual = np.split(energies, [self.n_filled], axis=1)
        require_gap(formula(self.cell), occupied, np.append(virtual, np.inf))

    @property
    def mesh(self) -> Mesh:
        return self.bands.mesh

    @property
    def n_filled(self) -> int:
        return int(self.cell.nelectron) // 2

    @property
    def density(self) -> Array:
        """D[k, μ, ν] = 2 Σ_i C_μi C*_νi."""
        filled = self.bands.states[:, : self.n_filled]
        return np.asarray(2 * filled.swapaxes(1, 2) @ filled.conj())

    @property
    def fingerprint(self) -> dict[str, Any]:
        return {
            "cell": identity(self.cell),
            "bands": self.bands,
            "exxdiv": [self.exxdiv, self.madelung],
        }


def was_restored(mf: Any) -> bool:
    """Whether the orbitals were put there, as from a checkpoint, with no SCF run to judge them."""
    return not mf.converged and not mf.scf_summary


def found_by(mf: Any, solution: Solution) -> bool:
    """Whether this very object's last SCF gave these energies: then 2 Σ ε_i = E_1 + 2 E_2."""
    levels = 2 * solution.bands.energies[:, : solution.n_filled].sum() / solution.mesh.size
    return bool(
        abs(mf.scf_summary.get("e1", np.inf) + 2 * mf.scf_summary.get("e2", 0) - levels) < 1e-2
    )


def detached(mf: Any) -> Any:
    """A silent copy to call. PySCF's getters write to `with_df`, which would change the user's."""
    return mf.copy().set(with_df=mf.with_df.copy(), verbose=0)


def _require_hartree_fock(mf: Any) -> None:
    kind = type(mf).__name__
    if not isinstance(mf, scf.hf.SCF):
        raise InputTypeError(
            f"A {kind} is not a periodic mean field. Pass a converged pyscf.pbc.scf.KRHF; "
            "for a cell use chem.self_consistent(cell)."
        )
    if isinstance(mf, KohnShamDFT):
        raise InputError(
            f"{kind} is a Kohn–Sham mean field, but the methods need Hartree–Fock orbitals and "
            "energies. Converge a KRHF."
        )
    if isinstance(mf, scf.krohf.KROHF | scf.rohf.ROHF) or not isinstance(
        mf, scf.khf.KRHF | scf.hf.RHF
    ):
        raise InputError(
            f"{kind} is an open-shell mean field. Only closed shells are supported: use a KRHF."
        )
    if getattr(mf, "sigma", None):
        raise InputError(
            f"This mean field uses smearing (sigma={mf.sigma}), as for a metal. Only insulators "
            "are supported: converge it without smearing."
        )


def _require_convergence(mf: Any) -> None:
    if mf.mo_coeff is None or not (mf.converged or was_restored(mf)):
        raise InputError(
            "The SCF has not converged (mf.converged is False). Run mf.kernel() to convergence, "
            "if need be with a larger max_cycle."
        )
    if mf.level_shift and not mf.conv_check:
        raise InputError(
            f"With conv_check=False the virtual energies still hold the level shift of "
            f"{mf.level_shift}. Run the SCF with conv_check=True."
        )


def _require_insulator(occupations: Any, n_filled: int) -> None:
    for filling in occupations:
        if not np.allclose(filling, 2 * (np.arange(len(filling)) < n_filled)):
            raise InputError(
                f"The occupations {np.round(filling, 3).tolist()} at one k-point are not "
                f"{n_filled} full bands: this is a metal, with no gap. "
                "Only insulators are supported."
            )


def _exxdiv(mf: Any) -> str | None:
    if not mf.exxdiv or str(mf.exxdiv).lower() == "none":
        return None
    return choose("exxdiv", mf.exxdiv, ["ewald", "vcut_sph", "vcut_ws"])


def _unfolded(mf: Any) -> tuple[Any, Any, Any, Any]:
    """k-points, energies, coefficients and occupations, each with a first axis k."""
    mf = detached(mf)
    if not isinstance(mf, scf.khf.KSCF):
        return np.reshape(mf.kpt, (1, 3)), [mf.mo_energy], [mf.mo_coeff], [mf.mo_occ]
    kpts = mf.kpts
    if not isinstance(kpts, KPoints):
        return np.reshape(kpts, (-1, 3)), mf.mo_energy, mf.mo_coeff, mf.mo_occ
    return (
        kpts.kpts,
        kpts.transform_mo_energy(mf.mo_energy),
        kpts.transform_mo_coeff(mf.mo_coeff),
        kpts.transform_mo_occ(mf.mo_occ),
    )


def _padded(cell: Cell, mesh: Mesh, order: Integers, energies: Any, coefficients: Any) -> Orbitals:
    if len(energies) != mesh.size or any(len(c) != cell.nao for c in coefficients):
        raise InputError(
            f"The orbitals do not belong to this cell of {cell.nao} basis functions on the "
            f"{mesh} mesh. Run mf.kernel() again after changing the cell or the k-points."
        )
    padded = np.full((mesh.size, cell.nao), np.inf)
    states = np.zeros((mesh.size, cell.nao, cell.nao), dtype=complex)
    for node, values, vectors in zip(order, energies, coefficients, strict=True):
        kept = (np.asarray(values) < _PLACEHOLDER) & np.any(vectors, axis=0)
        padded[node, : kept.sum()] = values[kept]
        states[node, : kept.sum()] = vectors.T[kept]
    if offsets(cell).any():
        states /= wrapping_phases(cell, mesh.points)[:, None]
    return Orbitals(mesh, padded, states)
