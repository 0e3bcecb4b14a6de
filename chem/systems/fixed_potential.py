"""Bands at any k from one Fock operator, as in Xing, Li and Lin, *Staggered mesh method*, 3.2."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from chem import adapter
from chem.cache import revision
from chem.orbitals import Factors, Pair
from chem.systems.bands import BandSystem
from chem.systems.frozen import correlated_bands, warn_of_cuts
from chem.systems.interpolated import InterpolatedField, Interpolating, fitter_for
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import Operation, irreducible
from quadsing.plane_waves.factors import CompressedFactors, projected_products
from quadsing.runtime import store
from quadsing.runtime.progress import track

#: The bound, in Hartree, on what the grid may miss of an integral.
TOLERANCE = 1e-6


def fixed_potential(
    mf: Any,
    frozen: Any = None,
    *,
    lindep: float | None = None,
    fitting: str | None = None,
    tolerance: float | None = None,
) -> FixedPotential:
    """Bands at any k from the density of a converged `KRHF`, which is never reconverged.

    The Fock operator is rebuilt by FFT, with exchange cut off at a sphere (`vcut_sph`). Coulomb
    factors are Gaussian-fitted if those of `mf` are. `frozen` is a number of lowest bands, or a
    list of bands. `lindep`, `fitting` and `tolerance` are as for `self_consistent`.
    """
    solution, integrals = adapter.adopt(mf, density_only=True)
    core = adapter.own_core(mf, solution)
    return fixed_from(solution, integrals, frozen, lindep, core, fitting, tolerance)


def fixed_from(
    solution: adapter.Solution,
    integrals: adapter.Integrals,
    frozen: Any = None,
    lindep: float | None = None,
    core: adapter.OwnCore | None = None,
    fitting: str | None = None,
    tolerance: float | None = None,
) -> FixedPotential:
    """The bands of a solution that was found with these integrals."""
    cell = solution.cell
    if fitter := fitter_for(cell, fitting, tolerance):
        return InterpolatedPotential(fitter, solution, adapter.Span.of(cell, lindep), frozen, core)
    if isinstance(integrals, adapter.FittedIntegrals):
        auxiliary, limit = integrals.auxiliary, cell.mesh
    else:
        auxiliary, limit = None, integrals.limit or cell.mesh
    on_grid = replace(truncated_integrals(cell, solution.mesh, limit), own_core=core)
    return FixedPotential(solution, on_grid, adapter.Span.of(cell, lindep), auxiliary, frozen)


def truncated_integrals(
    cell: adapter.Cell, mesh: Mesh, limit: Sequence[int]
) -> adapter.GridIntegrals:
    """On a grid no finer than `limit`, unless that cannot hold the basis."""
    integrals = adapter.GridIntegrals(
        cell, mesh, adapter.if_it_holds(limit, cell), TOLERANCE, truncated=True
    )
    if integrals.grid.size > adapter.MAX_NODES:
        raise InputError(
            f"A fixed potential in this basis needs an FFT grid of {integrals.grid.shape} points. "
            "Use a pseudopotential and its basis, or Hartree–Fock on each mesh."
        )
    return integrals


class FixedPotential(BandSystem):
    """See `fixed_potential`."""

    def __init__(
        self,
        solution: adapter.Solution,
        integrals: adapter.GridIntegrals,
        span: adapter.Span,
        auxiliary: adapter.AuxiliaryBasis | None = None,
        frozen: Any = None,
    ) -> None:
        self.solution, self.cell, self.auxiliary = solution, solution.cell, auxiliary
        self.integrals, self.span = integrals, span
        self.name = f"{adapter.formula(self.cell)}, fixed potential from {solution.mesh}"
        self.lattice, self.grid = self.cell.lattice_vectors(), self.integrals.grid.shape
        filled = np.arange(self.cell.nao) < solution.n_filled
        (self._correlated,) = correlated_bands(
            frozen, np.zeros((1, self.cell.nao)), solution.n_filled, np.arange(1)
        )
        self._correlated[self.cell.nao - span.dropped :] = False
        groups = filled & ~self._correlated, filled & self._correlated, ~filled & self._correlated
        self.n_core, self.n_occ, self.n_vir = (int(group.sum()) for group in groups)
        self._bands = np.concatenate([np.flatnonzero(group) for group in groups])
        warn_of_cuts(solution.bands.energies, self._correlated[None])

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        fitting = {} if self.auxiliary is None else self.auxiliary.fingerprint
        return {"system": "fixed", **self._operator, **fitting, "correlated": self._correlated}

    @cached_property
    def symmetries(self) -> list[Integers]:
        return list(np.unique([operation.on_k for operation in self._group], axis=0))

    def spectrum(self, k: Reals) -> tuple[Reals, Array]:
        """Energies [n, band] and coefficients [n, band, μ] of all bands, at fractional k-points."""
        stars, ways = irreducible(k, self._group)
        operator = store.digest(self._operator)
        keys = [{"operator": operator, "k": star} for star in stars]
        found = (store.load("bands", key, revision("bands")) for key in keys)
        known = {n: entry for n, entry in enumerate(found) if entry}
        missing = [n for n in range(len(stars)) if n not in known]
        for n, entry in zip(missing, self._diagonalize(stars[missing]), strict=True):
            known[n] = store.save("bands", keys[n], entry, revision("bands"))
        energies = np.array([known[n]["energies"] for n, _ in ways])
        return energies, np.array([way.on_states(stars[n], known[n]["states"]) for n, way in ways])

    def solve(self, k: Reals) -> tuple[Reals, Array]:
        energies, states = self.spectrum(k)
        self.solution.require_gap(energies)
        warn_of_cuts(energies, self._correlated[None])
        basis = adapter.bloch_basis(self.cell, k, self.plane_waves)
        return energies[:, self._bands], states[:, self._bands] @ basis

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        auxiliary = self.auxiliary
        if auxiliary is None:
            # With many virtual bands an energy errs by the whole tolerance, not a tenth of it.
            margin = 10 if self.n_vir > 2 * self.n_occ and not precise else 1
            return CompressedFactors(self.plane_waves, pairs, self.tolerance / margin, precise)

        def at_transfer(transfer: Reals) -> list[Array]:
            potentials = auxiliary.potentials(self.plane_waves, transfer)
            return [
                projected_products(
                    left.states,
                    right.states,
                    np.arange(left.mesh.size),
                    left.mesh.translate(transfer, right.mesh),
                    potentials,
                )
                for left, right in pairs
            ]

        return at_transfer

    def hartree_energy(self, mesh: Mesh) -> float:
        states, grid = self.spectrum(mesh.points)[1][:, : self.solution.n_filled], self.plane_waves
        bare = 2 * np.vdot(states, states @ self.integrals.core(mesh.points).mT).real / mesh.size
        density = 2 * (abs(self.occupied(mesh, core=True).states) ** 2).sum(axis=1).mean(axis=0)
        repulsion = np.linalg.norm(grid.factors(density, np.zeros(3))) ** 2 / 2
        return float(bare + repulsion + self.cell.energy_nuc())

    @property
    def _operator(self) -> dict[str, Any]:
        return {**self.solution.fingerprint, **self.integrals.fingerprint, **self.span.fingerprint}

    @cached_property
    def _field(self) -> adapter.Field:
        return self.integrals.field(self.solution.density)

    @cached_property
    def _group(self) -> list[Operation]:
        return self.integrals.group(self.solution.density)

    def _diagonalize(self, points: Reals) -> Iterator[dict[str, Array]]:
        if not len(points):
            return
        core, metric = self.integrals.core(points), adapter.overlap(self.cell, points)
        basis = adapter.bloch_basis(self.cell, points, self.plane_waves)
        for n, k in enumerate(track(points, "Bands")):
            yield self.span.diagonalize(core[n] + self._field(k, basis[n]), metric[n])


class InterpolatedPotential(Interpolating, FixedPotential):
    """The same Fock operator, kept as hoppings, with interpolated Coulomb factors."""

    def __init__(
        self,
        fitter: adapter.Fitter,
        solution: adapter.Solution,
        span: adapter.Span,
        frozen: Any,
        core: adapter.OwnCore | None = None,
    ) -> None:
        tolerance = fitter.tolerance / 20
        exact = adapter.GridIntegrals(solution.cell, solution.mesh, None, tolerance, True, core)
        super().__init__(solution, exact, span, None, frozen)
        self.fitter, self.field = fitter, adapter.FixedField(fitter, solution, exact, span)

    @property
    def fingerprint(self) -> Mapping[str, Any]:
        return {**super().fingerprint, **self._fit_key}

    @property
    def noise(self) -> float:
        return self.fitter.tolerance

    def spectrum(self, k: Reals) -> tuple[Reals, Array]:
        found = self.field.spectrum(k)
        return found["energies"], found["states"]

    def _field_on(self, mesh: Mesh) -> InterpolatedField:
        frozen = np.flatnonzero(~self._correlated).tolist()
        return InterpolatedField(self.field.on(mesh, self._executor), "vcut_sph", frozen)
