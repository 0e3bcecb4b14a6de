"""Hartree–Fock solved anew on each mesh: PySCF's iteration, with our J and K."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from pyscf.pbc import df, scf, tools

from chem.gaussians.cells import Cell, cartesian, formula, identity, overlap, private_copy
from chem.gaussians.integrals.auxiliary import AuxiliaryBasis
from chem.gaussians.integrals.by_fft import GridIntegrals
from chem.gaussians.integrals.factor_sources import fitting_cost
from chem.gaussians.integrals.fitted import FittedIntegrals
from chem.orbitals import Factors, Orbitals, Pair
from chem.systems.base import System
from chem.systems.hartree_fock.frozen import correlated_bands
from chem.systems.hartree_fock.integrals import Integrals
from chem.systems.hartree_fock.mean_field import MeanField
from chem.systems.hartree_fock.solution import Solution
from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, NotConvergedError
from quadsing.lattices.axes import enclosing
from quadsing.lattices.mesh import Mesh
from quadsing.runtime import store

_MAX_CYCLES = 100


def self_consistent(cell: Cell, frozen: Any = None, auxbasis: Any = None) -> "SelfConsistent":
    """A PySCF cell, whose Hartree–Fock equations are solved on each mesh that is asked for.

    The integrals are Gaussian-fitted, as by `KRHF(cell, kpts).density_fit(auxbasis)`. Staggered
    meshes are two halves of one SCF mesh. `frozen` is a number of lowest bands, or a list of bands.
    """
    return SelfConsistent(private_copy(cell), frozen, auxbasis)


class SelfConsistent(System):
    """See `self_consistent`. Only `solved` has orbitals of its own."""

    punctured_exchange = True

    def __init__(self, cell: Cell, frozen: Any, auxbasis: Any) -> None:
        self.cell, self.frozen, self.lattice = cell, frozen, cell.lattice_vectors()
        self.name = f"{formula(cell)}, Hartree–Fock on each mesh"
        self.auxbasis = scf.KRHF(cell).density_fit(auxbasis).with_df.auxbasis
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
            "cell": identity(self.cell),
            "auxbasis": self.auxbasis,
            "correlated": self._correlated,
        }

    @cached_property
    def n_aux(self) -> int:
        """The number of auxiliary functions."""
        return int(AuxiliaryBasis.of(self._with_df()).cell.nao)

    def cost(self, shape: Sequence[int]) -> tuple[float, float]:
        """Roughly the bytes and the floating-point operations of an SCF on a mesh of this shape."""
        return fitting_cost(self.cell, self.n_aux, shape)

    def solved(self, occupied: Mesh, virtual: Mesh) -> MeanField:
        mesh = enclosing(occupied, virtual)
        if self._latest is None or self._latest.mesh != mesh:
            self._latest = None  # frees its factors
            integrals = FittedIntegrals.of(self._with_df(), mesh)
            self._latest = MeanField(converge(integrals), integrals, self.frozen)
        return self._latest

    def occupied(self, mesh: Mesh, core: bool = False) -> Orbitals:
        return self.solved(mesh, mesh).occupied(mesh, core)

    def virtual(self, mesh: Mesh) -> Orbitals:
        return self.solved(mesh, mesh).virtual(mesh)

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        return self._common_solution(*pairs).factors(*pairs, precise=precise)

    def densities(self, pair: Pair, transfers: Reals) -> Array:
        return self._common_solution(pair).densities(pair, transfers)

    def _with_df(self) -> Any:
        with_df = df.GDF(self.cell)
        with_df.auxbasis = self.auxbasis
        return with_df

    def _common_solution(self, *pairs: Pair) -> MeanField:
        mesh, *others = {orbitals.mesh for pair in pairs for orbitals in pair}
        if others:
            raise InputError(
                f"The orbitals on {mesh} and on {others[0]} come from different Hartree–Fock "
                "solutions. Take both from system.solved(occupied, virtual)."
            )
        return self.solved(mesh, mesh)


def converge(integrals: Integrals) -> Solution:
    """The Hartree–Fock solution with these integrals, from the cache if it is there."""
    cell, mesh = integrals.cell, integrals.mesh
    key = {"cell": identity(cell), "mesh": mesh, **integrals.fingerprint}
    entry = store.cached("mean field", key, lambda: _iterate(integrals))
    bands = Orbitals(mesh, entry.pop("energies"), entry.pop("states"))
    return Solution(cell, bands, np.arange(mesh.size), **entry)


def _iterate(integrals: Integrals) -> dict[str, Any]:
    cell, mesh = integrals.cell, integrals.mesh
    kpts = cartesian(cell, mesh.points)
    truncated = isinstance(integrals, GridIntegrals) and integrals.truncated
    # Without ξ the occupied levels lie wrong by far more than some gaps, and would fill wrongly.
    shift = 0.0 if truncated else -tools.madelung(cell, kpts)
    metric, core = overlap(cell, mesh.points), integrals.core(mesh.points)

    def potential(_: Cell, density: Array, *args: Any, **kwargs: Any) -> Array:
        density = np.asarray(density)
        return np.asarray(integrals.potential(density) + shift / 2 * metric @ density @ metric)

    mf = scf.KRHF(cell, kpts, exxdiv="vcut_sph" if truncated else "ewald")
    mf.get_ovlp, mf.get_hcore, mf.get_veff = (lambda *_: metric), (lambda *_: core), potential
    mf.chkfile, mf.max_cycle = None, _MAX_CYCLES
    mf.conv_tol, mf.conv_tol_grad = 1e-11, 1e-7 * mesh.size**0.5
    mf.kernel()
    if not mf.converged:
        _give_up(mf, mesh)
    solution = Solution.of(mf)
    return {
        "energies": solution.bands.energies,
        "states": solution.bands.states,
        "exxdiv": solution.exxdiv,
        "total_energy": solution.total_energy,
        "madelung": solution.madelung,
    }


def _give_up(mf: Any, mesh: Mesh) -> NoReturn:
    gradient = np.linalg.norm(mf.get_grad(mf.mo_coeff, mf.mo_occ))
    raise NotConvergedError(
        f"Hartree–Fock on {mesh} has not converged in {_MAX_CYCLES} cycles; its gradient is "
        f"{gradient:.1e}. The crystal may be a metal. If it is not, converge a KRHF yourself and "
        "use chem.from_pyscf."
    )
