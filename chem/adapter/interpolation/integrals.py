"""Bands on a mesh with the fit that they were checked against: from an SCF, or of a fixed field."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from chem import cache
from chem.adapter.interpolation import dipoles
from chem.adapter.interpolation.fitter import Fitter
from chem.adapter.interpolation.fock import hartree_fock
from chem.adapter.interpolation.probes import fit_error
from chem.adapter.solution import Solution
from chem.adapter.span import Span
from chem.orbitals import Factors, Orbitals, Pair
from quadsing.arrays import Array, Reals
from quadsing.fitting.fit import Fit
from quadsing.fitting.operators import Crossed, potential_of
from quadsing.lattices.madelung import madelung
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.executors import Executor


@dataclass(frozen=True, eq=False)
class InterpolatedIntegrals:
    """The integrals of all `bands` of one Fock operator, whose states are coefficients."""

    fitter: Fitter
    fit: Fit
    bands: Orbitals
    #: The estimated error of an energy, which is within the tolerance.
    error: float
    fingerprint: dict[str, Any]
    core: Callable[[Reals], Array]
    #: Computes the dipoles between all `bands`.
    all_dipoles: Callable[[], Array]

    def values(self, orbitals: Orbitals) -> Array:
        """ψ[k, band, I] at the fit's points."""
        return np.asarray(orbitals.states @ self._waves[self._nodes(orbitals)])

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        """`Solved.factors`."""
        return partial(_projected, self.fit.root, [self._sampled(pair) for pair in pairs])

    def densities(self, pair: Pair, transfers: Reals) -> Array | None:
        """`Solved.densities`, near Q = 0, where the fit has kept its coefficients."""
        if (modes := self.fit.modes(transfers)) is None:
            return None
        return _projected(lambda _: modes.T, [self._sampled(pair)], transfers[0])[0]

    def dipoles(self, occupied: Orbitals, virtual: Orbitals) -> Array:
        """`Solved.dipoles`, for any combinations of the bands."""
        return np.asarray(occupied.states.conj() @ self._dipoles @ virtual.states.mT)

    def hartree_energy(self) -> float:
        """`Solved.hartree_energy`."""
        sources = self.values(self._filled)
        density = (abs(sources) ** 2).sum(axis=1).mean(axis=0)
        return self._bare_energy(2) + 2 * float(density @ potential_of(self.fit, sources))

    def solution(self, exxdiv: str) -> Solution:
        cell, mesh = self.fitter.cell, self.bands.mesh
        total = self._bare_energy(1) + self._filled.energies.sum() / mesh.size
        constant = madelung(cell.lattice_vectors(), mesh.shape)
        solution = Solution(cell, self.bands, np.arange(mesh.size), exxdiv, total, constant)
        solution.require_gap(self.bands.energies)
        return solution

    def _bare_energy(self, occupation: int) -> float:
        """The ions' repulsion, and so many times the one-electron energy of each filled band."""
        states, mesh = self._filled.states, self.bands.mesh
        electrons = np.vdot(states, states @ self.core(mesh.points).mT).real / mesh.size
        return float(occupation * electrons + self.fitter.cell.energy_nuc())

    @property
    def _filled(self) -> Orbitals:
        return lowest(self.bands, self.fitter.cell.nelectron // 2)

    @cached_property
    def _waves(self) -> Array:
        return self.fitter.functions.at(self.bands.mesh.points, self.fit.points)

    @cached_property
    def _dipoles(self) -> Array:
        """Between the basis functions, [axis, k, μ, ν]."""
        key = self.fingerprint | {"dipoles": "exact"}
        found = cache.cached("bands", key, lambda: {"dipoles": self.all_dipoles()})
        duals = self.fitter.functions.overlap(self.bands.mesh.points) @ self.bands.states.mT
        holes, particles = np.split(duals, [self._filled.count], axis=2)
        return np.asarray(holes @ found["dipoles"] @ particles.conj().mT)

    def _nodes(self, orbitals: Orbitals) -> Array:
        return self.bands.mesh.nodes_at(orbitals.mesh.points)

    def _sampled(self, pair: Pair) -> Pair:
        left, right = (replace(side, states=self.values(side)) for side in pair)
        return left, right


def lowest(bands: Orbitals, count: int) -> Orbitals:
    return Orbitals(bands.mesh, bands.energies[:, :count], bands.states[:, :count])


def checked_bands(
    fitter: Fitter,
    mesh: Mesh,
    key: dict[str, Any],
    solve: Callable[[Fitter, Fit], dict[str, Array]],
    executor: Executor | None,
) -> tuple[Fitter, Fit, Orbitals, float, dict[str, Any]]:
    """The first fit that meets the tolerance on the bands which `solve` finds with it."""

    def attempt(finer: Fitter, fit: Fit) -> dict[str, Any]:
        found = solve(finer, fit)
        return found | {"error": fit_error(finer, fit, Orbitals(mesh, **found))}

    finer = fitter
    while True:
        fit, name = finer.fit(mesh, executor=executor), key | finer.fingerprint | {"mesh": mesh}
        found = cache.cached("mean field", name, partial(attempt, finer, fit))
        if found["error"] <= fitter.tolerance:
            break
        finer = finer.refined(found["error"])
    return finer, fit, Orbitals(mesh, found["energies"], found["states"]), found["error"], name


def converged(
    fitter: Fitter,
    mesh: Mesh,
    span: Span,
    kernel: Iterable[tuple[Reals, Reals]],
    executor: Executor | None = None,
) -> InterpolatedIntegrals:
    """Hartree–Fock with the Madelung constant, and with `kernel` added to that of exchange."""
    lattice, core = fitter.cell.lattice_vectors(), fitter.functions.core.at
    additions = [
        *kernel,
        (np.zeros((1, 3)), np.array([-mesh.size * madelung(lattice, mesh.shape)])),
    ]

    def solve(finer: Fitter, fit: Fit) -> dict[str, Array]:
        return hartree_fock(finer, fit, Crossed(fit, additions), mesh, span)

    key = {"kernel": additions, **span.fingerprint}
    finer, fit, bands, error, name = checked_bands(fitter, mesh, key, solve, executor)

    def all_dipoles() -> Array:
        return dipoles.self_consistent(finer, span, Crossed(fit, additions), bands)

    return InterpolatedIntegrals(finer, fit, bands, error, name, core, all_dipoles)


def _projected(onto: Callable[[Reals], Array], pairs: list[Pair], q: Reals) -> list[Array]:
    """Σ_I ψ*_pk(I) ψ_r,k+q(I) onto(q)[I, P], for each pair."""
    matrix, factors = onto(q), []
    for left, right in pairs:
        onward = right.states[left.mesh.translate(q, right.mesh)]
        products = left.states[:, :, None].conj() * onward[:, None]
        factors.append(np.tensordot(products, matrix, 1))
    return factors
