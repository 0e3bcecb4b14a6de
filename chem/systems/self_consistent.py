"""Hartree–Fock solved anew on each mesh."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from chem import adapter
from chem.orbitals import Factors, Orbitals, Pair
from chem.systems.base import System
from chem.systems.frozen import correlated_bands
from chem.systems.mean_field import MeanField
from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.lattices.axes import enclosing
from quadsing.lattices.mesh import Mesh


def self_consistent(cell: adapter.Cell, frozen: Any = None, auxbasis: Any = None) -> SelfConsistent:
    """A PySCF cell, whose Hartree–Fock equations are solved on each mesh that is asked for.

    The integrals are Gaussian-fitted, as by `KRHF(cell, kpts).density_fit(auxbasis)`. Staggered
    meshes are two halves of one SCF mesh. `frozen` is a number of lowest bands, or a list of bands.
    """
    return SelfConsistent(adapter.private_copy(cell), frozen, auxbasis)


class SelfConsistent(System):
    """See `self_consistent`. Only `solved` has orbitals of its own."""

    punctured_exchange = True

    def __init__(self, cell: adapter.Cell, frozen: Any, auxbasis: Any) -> None:
        self.cell, self.frozen, self.lattice = cell, frozen, cell.lattice_vectors()
        self.name = f"{adapter.formula(cell)}, Hartree–Fock on each mesh"
        self.auxiliary = adapter.AuxiliaryBasis.chosen(cell, auxbasis)
        n_filled = cell.nelectron // 2
        self._correlated = correlated_bands(frozen, np.zeros((1, cell.nao)), n_filled, np.arange(1))
        self.n_occ = int(self._correlated[0, :n_filled].sum())
        self.n_vir = int(self._correlated[0, n_filled:].sum())
        self._latest: MeanField | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_latest": None}

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        return {
            "system": "self-consistent",
            "cell": adapter.identity(self.cell),
            "auxbasis": self.auxiliary.auxbasis,
            "correlated": self._correlated,
        }

    @property
    def n_aux(self) -> int:
        """The number of auxiliary functions."""
        return int(self.auxiliary.cell.nao)

    def cost(self, shape: Sequence[int]) -> tuple[float, float]:
        """Roughly the bytes and the floating-point operations of an SCF on a mesh of this shape."""
        return adapter.fitting_cost(self.cell, self.n_aux, shape)

    def solved(self, occupied: Mesh, virtual: Mesh) -> MeanField:
        mesh = enclosing(occupied, virtual)
        if self._latest is None or self._latest.mesh != mesh:
            self._latest = None  # frees its factors
            integrals = adapter.FittedIntegrals.built(self.cell, self.auxiliary, mesh)
            self._latest = MeanField(adapter.converge(integrals), integrals, self.frozen)
        return self._latest

    def occupied(self, mesh: Mesh, core: bool = False) -> Orbitals:
        return self.solved(mesh, mesh).occupied(mesh, core)

    def virtual(self, mesh: Mesh) -> Orbitals:
        return self.solved(mesh, mesh).virtual(mesh)

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        return self._common_solution(*pairs).factors(*pairs, precise=precise)

    def densities(self, pair: Pair, transfers: Reals) -> Array:
        return self._common_solution(pair).densities(pair, transfers)

    def _common_solution(self, *pairs: Pair) -> MeanField:
        mesh, *others = {orbitals.mesh for pair in pairs for orbitals in pair}
        if others:
            raise InputError(
                f"The orbitals on {mesh} and on {others[0]} come from different Hartree–Fock "
                "solutions. Take both from system.solved(occupied, virtual)."
            )
        return self.solved(mesh, mesh)
