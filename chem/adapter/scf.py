"""PySCF's Hartree–Fock iteration, with our J and K."""

from typing import Any, NoReturn

import numpy as np
from pyscf.pbc import scf, tools
from pyscf.scf.hf import canonical_orthogonalization

from chem.adapter.cells import Cell, adjoint, cartesian, identity, overlap
from chem.adapter.integrals.by_fft import GridIntegrals
from chem.adapter.solution import Solution
from chem.adapter.verification import Integrals
from chem.orbitals import Orbitals
from quadsing.arrays import Array
from quadsing.errors import NotConvergedError
from quadsing.lattices.mesh import Mesh
from quadsing.runtime import store

_MAX_CYCLES = 100


def diagonalize(fock: Array, metric: Array) -> dict[str, Array]:
    """The energies [band] and states [band, μ] of one Fock matrix. Missing bands come last."""
    orthonormal = canonical_orthogonalization(metric)
    size, count = orthonormal.shape
    energies, states = np.full(size, np.inf), np.zeros((size, size), dtype=complex)
    energies[:count], rotation = np.linalg.eigh(adjoint(orthonormal) @ fock @ orthonormal)
    states[:count] = (orthonormal @ rotation).T
    return {"energies": energies, "states": states}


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
