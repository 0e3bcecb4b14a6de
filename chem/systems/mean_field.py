"""A converged mean field as a system, on its own k-points."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from chem import adapter
from chem.orbitals import Factors, Orbitals, Pair
from chem.systems.base import Solved
from chem.systems.frozen import correlated_bands, select, warn_of_cuts
from chem.systems.time_reversal import in_reversal_gauge
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.axes import staggered_halves
from quadsing.lattices.mesh import Mesh


def from_pyscf(mf: Any, frozen: Any = None) -> MeanField:
    """A converged `KRHF`, or a Γ-point `RHF`, as it is. The object is not changed or kept.

    Its orbitals and energies are first tested against the Fock equations.
    `frozen` is as in PySCF: a number of lowest bands, a list of bands, or a list for each k-point.
    """
    return MeanField(*adapter.adopt(mf), frozen)


def from_checkpoint(path: str | Path, frozen: Any = None, auxbasis: Any = None) -> MeanField:
    """The Hartree–Fock solution in a PySCF checkpoint, as `from_pyscf` would give it.

    The file does not say which density fitting and `exxdiv` were used. They are found by testing
    the orbitals against the Fock equations. `auxbasis` names a fitting that is not a usual one.
    """
    return MeanField(*adapter.read_solution(path, auxbasis), frozen)


class MeanField(Solved):
    """See `from_pyscf`. States are coefficients of the Bloch sums of the basis functions."""

    _scratch = ("_transform",)

    def __init__(
        self,
        solution: adapter.Solution,
        integrals: adapter.Integrals | adapter.InterpolatedIntegrals,
        frozen: Any = None,
    ) -> None:
        self.solution, self.integrals = solution, integrals
        self.cell, self.mesh = solution.cell, solution.mesh
        self.name = f"{adapter.formula(self.cell)}, Hartree–Fock on {self.mesh}"
        self.lattice, self.scf_shape = self.cell.lattice_vectors(), self.mesh.shape
        self.punctured_exchange = solution.exxdiv in (None, "ewald")
        energies = solution.bands.energies
        self._filled = np.broadcast_to(np.arange(self.cell.nao) < solution.n_filled, energies.shape)
        self._correlated = correlated_bands(frozen, energies, solution.n_filled, solution.order)
        self.solved(self.mesh, self.mesh)
        self.n_occ = int((self._correlated & self._filled).sum(axis=1).max())
        self.n_vir = int((self._correlated & ~self._filled).sum(axis=1).max())
        self._included_shift = solution.madelung if solution.exxdiv == "ewald" else 0.0

    @property
    def total_energy(self) -> float:
        """The Hartree–Fock energy per cell, without the Madelung correction of exchange."""
        return float(self.solution.total_energy - self.solution.n_filled * self._included_shift)

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        return {
            "system": "mean field",
            **self.solution.fingerprint,
            **self.integrals.fingerprint,
            # The first release kept energies from any file's factors under the auxiliary basis.
            **({"verified": True} if isinstance(self.integrals, adapter.FittedIntegrals) else {}),
            "correlated": self._correlated,
        }

    @cached_property
    def symmetries(self) -> list[Integers]:
        """Time reversal, if the orbitals have it. An SCF seldom has more to so many digits."""
        masks = self._filled, self._filled & self._correlated, ~self._filled & self._correlated
        sets = (select(self.solution.bands, mask) for mask in masks if mask.any())
        reversible = all(in_reversal_gauge(bands, self.noise) for bands in sets)
        return [sign * np.eye(3, dtype=np.intp) for sign in ((1, -1) if reversible else (1,))]

    def meshes(self, shape: Sequence[int] | None, staggered: bool) -> tuple[Mesh, Mesh]:
        if staggered:
            return self._staggered(shape)
        if shape is not None and Mesh(shape).shape != self.mesh.shape:
            raise InputError(
                f"This mean field was solved on {self.mesh}, not on {Mesh(shape)}. Leave the mesh "
                "out; for other meshes use chem.self_consistent(cell) or chem.fixed_potential(mf)."
            )
        return self.mesh, self.mesh

    def solved(self, occupied: Mesh, virtual: Mesh) -> MeanField:
        warn_of_cuts(self.solution.bands.energies, self._correlated)
        return self

    def occupied(self, mesh: Mesh, core: bool = False) -> Orbitals:
        mask = self._filled if core else self._filled & self._correlated
        return self._orbitals(mesh, mask, -self._included_shift)

    def virtual(self, mesh: Mesh) -> Orbitals:
        return self._orbitals(mesh, ~self._filled & self._correlated, 0.0)

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        return self.integrals.factors(*pairs, precise=precise)

    def densities(self, pair: Pair, transfers: Reals) -> Array:
        left, right = pair
        onward = left.mesh.translate(transfers[0], right.mesh)
        of_basis = self._transform(transfers, right.mesh.points)[onward]
        products = left.states.conj()[:, None] @ of_basis @ right.states[onward, None].mT
        return np.asarray(np.moveaxis(products, 1, -1))

    @cached_property
    def _transform(self) -> adapter.PairTransform:
        return adapter.PairTransform(self.cell, self.mesh)

    def _staggered(self, shape: Sequence[int] | None) -> tuple[Mesh, Mesh]:
        if self.mesh.size == 1 or any(m > 1 and m % 2 for m in self.mesh.shape):
            raise InputError(
                f"The {self.mesh} mesh of this mean field does not split into two staggered ones. "
                "Run the SCF on an even mesh, or use chem.fixed_potential(mf)."
            )
        occupied, virtual = staggered_halves(self.mesh)
        if shape is not None and Mesh(shape).shape != virtual.shape:
            raise InputError(
                f"The staggered meshes inside this mean field's {self.mesh} mesh are "
                f"{Mesh(virtual.shape)}, not {Mesh(shape)}. Leave the mesh out, or use "
                "chem.fixed_potential(mf)."
            )
        return occupied, virtual

    def _orbitals(self, mesh: Mesh, mask: Array, shift: float) -> Orbitals:
        try:
            nodes = self.mesh.nodes_at(mesh.points)
        except InputError:
            raise InputError(
                f"This mean field has orbitals on its {self.mesh} mesh only. For other k-points "
                "use chem.fixed_potential(mf), or chem.self_consistent(cell) for other meshes."
            ) from None
        bands = select(self.solution.bands, mask)
        return Orbitals(mesh, bands.energies[nodes] + shift, bands.states[nodes])
