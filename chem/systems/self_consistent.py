"""Hartree–Fock solved anew on each mesh."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from chem import adapter
from chem.systems.base import System
from chem.systems.frozen import correlated_bands
from chem.systems.interpolated import InterpolatedField, Interpolating, fitter_for
from chem.systems.mean_field import MeanField
from quadsing.lattices.axes import enclosing
from quadsing.lattices.mesh import Mesh


def self_consistent(
    cell: adapter.Cell,
    frozen: Any = None,
    auxbasis: Any = None,
    *,
    lindep: float | None = None,
    fitting: str | None = None,
    tolerance: float | None = None,
) -> SelfConsistent:
    """A PySCF cell, whose Hartree–Fock equations are solved on each mesh that is asked for.

    The integrals are Gaussian-fitted, as by `KRHF(cell, kpts).density_fit(auxbasis)`. Staggered
    meshes are two halves of one SCF mesh. `frozen` is a number of lowest bands, or a list of bands.
    As many combinations of the basis are dropped, at every k, as have an overlap eigenvalue below
    `lindep` anywhere in the zone; by default 1e-7.

    `fitting="interpolated"` gives PySCF's FFT integrals instead, to `tolerance` Hartree per cell
    (3e-5 by default). Memory then grows as Nk, and so nearly does the time of `hf`, `os-mp2` and
    `rpa`; the zeta correction is part of the SCF.
    """
    cell = adapter.wrapped(adapter.private_copy(cell))
    if fitter := fitter_for(cell, fitting, tolerance, auxbasis):
        return InterpolatedCrystal(fitter, frozen, lindep)
    return GaussianCrystal(cell, frozen, auxbasis, lindep)


class SelfConsistent(System):
    """See `self_consistent`."""

    punctured_exchange = True

    def __init__(self, cell: adapter.Cell, frozen: Any, lindep: float | None) -> None:
        self.cell, self.frozen, self.lattice = cell, frozen, cell.lattice_vectors()
        self.name = f"{adapter.formula(cell)}, Hartree–Fock on each mesh"
        self.span = adapter.Span.of(cell, lindep)
        n_filled = cell.nelectron // 2
        self._correlated = correlated_bands(frozen, np.zeros((1, cell.nao)), n_filled, np.arange(1))
        self.n_occ = int(self._correlated[0, :n_filled].sum())
        self.n_vir = int(self._correlated[0, n_filled : cell.nao - self.span.dropped].sum())

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        return {
            "system": "self-consistent",
            "cell": adapter.identity(self.cell),
            **self._fit_key,
            **self.span.fingerprint,
            "correlated": self._correlated,
        }

    @property
    @abstractmethod
    def _fit_key(self) -> Mapping[str, Any]: ...


class InterpolatedCrystal(Interpolating, SelfConsistent):
    def __init__(self, fitter: adapter.Fitter, frozen: Any, lindep: float | None) -> None:
        super().__init__(fitter.cell, frozen, lindep)
        self.fitter = fitter

    @property
    def _fit_key(self) -> Mapping[str, Any]:
        # Stored energies without this mark had interpolated dipoles.
        return {**super()._fit_key, "dipoles": "exact"}

    def _field_on(self, mesh: Mesh) -> InterpolatedField:
        integrals = adapter.converged(self.fitter, mesh, self.span, self._kernel, self._executor)
        return InterpolatedField(integrals, "ewald", self.frozen, bool(self._kernel))


class GaussianCrystal(SelfConsistent):
    _latest: MeanField | None = None
    _scratch = ("_latest",)

    def __init__(
        self, cell: adapter.Cell, frozen: Any, auxbasis: Any, lindep: float | None
    ) -> None:
        self.auxiliary = adapter.AuxiliaryBasis.chosen(cell, auxbasis)
        self._auxiliary_key = self.auxiliary.key_in(cell)
        super().__init__(cell, frozen, lindep)

    @property
    def _fit_key(self) -> Mapping[str, Any]:
        return self._auxiliary_key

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
