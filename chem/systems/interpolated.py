"""Systems whose integrals are interpolated from a few points, so that memory grows as Nk."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Self

from chem import adapter
from chem.orbitals import Orbitals, Pair
from chem.systems.base import Additions, System
from chem.systems.mean_field import MeanField
from quadsing.arrays import Array, Integers
from quadsing.errors import InputError, choose
from quadsing.fitting.pairs import Fitted
from quadsing.lattices.axes import enclosing
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.executors import Executor

FITTINGS = ("default", "interpolated")


def fitter_for(
    cell: adapter.Cell, fitting: str | None, tolerance: float | None, auxbasis: Any = None
) -> adapter.Fitter | None:
    """The fitter that these arguments ask for, if any."""
    if choose("fitting", "default" if fitting is None else fitting, FITTINGS) == "default":
        if tolerance is not None:
            raise InputError(
                f"tolerance={tolerance!r} is that of the interpolated fit. Add "
                "fitting='interpolated', or leave it out."
            )
        return None
    if auxbasis is not None:
        raise InputError("fitting='interpolated' has no auxiliary basis. Leave `auxbasis` out.")
    return adapter.Fitter.of(cell, tolerance)


class InterpolatedField(MeanField):
    """The bands of one mesh, with their fit."""

    def __init__(
        self,
        integrals: adapter.InterpolatedIntegrals,
        exxdiv: str,
        frozen: Any,
        corrected: bool = False,
    ) -> None:
        self.interpolated, self.fitter, self.corrected = integrals, integrals.fitter, corrected
        super().__init__(integrals.solution(exxdiv), integrals, frozen)

    @cached_property
    def symmetries(self) -> list[Integers]:
        return adapter.symmetries_of_bands(self.cell, self.solution.bands)

    def fitted(self, occupied: Orbitals, virtual: Orbitals) -> Fitted:
        values = self.interpolated.values
        return Fitted(self.interpolated.fit, values(occupied), values(virtual))

    def densities(self, pair: Pair, transfers: Array) -> Array:
        near = self.interpolated.densities(pair, transfers)
        return super().densities(pair, transfers) if near is None else near

    def dipoles(self, occupied: Orbitals, virtual: Orbitals) -> Array:
        return self.interpolated.dipoles(occupied, virtual)

    def hartree_energy(self, mesh: Mesh) -> float:
        return self.interpolated.hartree_energy()


class Interpolating(System):
    """A system that makes an `InterpolatedField` for each mesh, and keeps the latest."""

    fitter: adapter.Fitter
    _executor: Executor | None = None
    _kernel: Sequence[tuple[Array, Array]] = ()

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_executor": None, "_latest_field": {}}

    def prepared(self, kernel: Additions, executor: Executor | None) -> Self:
        latest, twin = self._latest_field, copy.copy(self)
        twin._executor, twin._latest_field = executor, latest
        twin._kernel = list(kernel().values()) if self.punctured_exchange else ()
        return twin

    def solved(self, occupied: Mesh, virtual: Mesh) -> InterpolatedField:
        mesh, latest = enclosing(occupied, virtual), self._latest_field
        key = mesh, bool(self._kernel)
        if (field := latest.get(key)) is None:
            latest.clear()
            field = latest[key] = self._field_on(mesh)
        field.solved(occupied, virtual)  # repeats its warnings
        return field

    def cost(self, shape: Sequence[int]) -> tuple[float, float]:
        return self.fitter.cost(shape)

    def _field_on(self, mesh: Mesh) -> InterpolatedField:
        raise NotImplementedError

    @property
    def _fit_key(self) -> Mapping[str, Any]:
        return self.fitter.fingerprint | ({"kernel": self._kernel} if self._kernel else {})

    @cached_property
    def _latest_field(self) -> dict[tuple[Mesh, bool], InterpolatedField]:
        return {}
