"""Hartree–Fock solved anew on each mesh."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from chem import adapter
from chem.systems.base import System
from chem.systems.frozen import correlated_bands
from chem.systems.mean_field import MeanField
from quadsing.lattices.axes import enclosing
from quadsing.lattices.mesh import Mesh


def self_consistent(
    cell: adapter.Cell, frozen: Any = None, auxbasis: Any = None, *, lindep: float | None = None
) -> SelfConsistent:
    """A PySCF cell, whose Hartree–Fock equations are solved on each mesh that is asked for.

    The integrals are Gaussian-fitted, as by `KRHF(cell, kpts).density_fit(auxbasis)`. Staggered
    meshes are two halves of one SCF mesh. `frozen` is a number of lowest bands, or a list of bands.
    As many combinations of the basis are dropped, at every k, as have an overlap eigenvalue below
    `lindep` anywhere in the zone; by default 1e-7.
    """
    return SelfConsistent(adapter.wrapped(adapter.private_copy(cell)), frozen, auxbasis, lindep)


class SelfConsistent(System):
    """See `self_consistent`."""

    punctured_exchange = True
    _latest: MeanField | None = None
    _scratch = ("_latest",)

    def __init__(
        self, cell: adapter.Cell, frozen: Any, auxbasis: Any, lindep: float | None
    ) -> None:
        self.cell, self.frozen, self.lattice = cell, frozen, cell.lattice_vectors()
        self.name = f"{adapter.formula(cell)}, Hartree–Fock on each mesh"
        self.auxiliary = adapter.AuxiliaryBasis.chosen(cell, auxbasis)
        self._fitting, self.span = self.auxiliary.key_in(cell), adapter.Span.of(cell, lindep)
        n_filled = cell.nelectron // 2
        self._correlated = correlated_bands(frozen, np.zeros((1, cell.nao)), n_filled, np.arange(1))
        self.n_occ = int(self._correlated[0, :n_filled].sum())
        self.n_vir = int(self._correlated[0, n_filled : cell.nao - self.span.dropped].sum())

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        return {
            "system": "self-consistent",
            "cell": adapter.identity(self.cell),
            **self._fitting,
            **self.span.fingerprint,
            "correlated": self._correlated,
        }

    def cost(self, shape: Sequence[int]) -> tuple[float, float]:
        """Roughly the bytes and the floating-point operations of an SCF on a mesh of this shape."""
        return adapter.fitting_cost(self.cell, self.auxiliary.cell.nao, shape)

    def solved(self, occupied: Mesh, virtual: Mesh) -> MeanField:
        mesh = enclosing(occupied, virtual)
        if self._latest is None or self._latest.mesh != mesh:
            self._latest = None  # frees its factors
            integrals = adapter.FittedIntegrals.built(self.cell, self.auxiliary, mesh)
            self._latest = MeanField(adapter.converge(integrals, self.span), integrals, self.frozen)
        return self._latest.solved(occupied, virtual)
