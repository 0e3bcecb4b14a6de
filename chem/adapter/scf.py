"""PySCF's Hartree–Fock iteration, with our J and K."""

from typing import Any, NoReturn

import numpy as np
from pyscf.pbc import scf, tools

from chem import cache
from chem.adapter.cells import Cell, cartesian, identity, overlap
from chem.adapter.integrals.by_fft import GridIntegrals
from chem.adapter.integrals.fitted import Integrals
from chem.adapter.solution import Solution
from chem.adapter.span import Span
from chem.orbitals import Orbitals
from quadsing.arrays import Array
from quadsing.errors import NotConvergedError
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.threads import serial_libraries

_MAX_CYCLES = 100


def converge(integrals: Integrals, span: Span) -> Solution:
    """The Hartree–Fock solution with these integrals, from the cache if it is there."""
    cell, mesh = integrals.cell, integrals.mesh
    key = {"cell": identity(cell), "mesh": mesh, **integrals.fingerprint, **span.fingerprint}
    entry = cache.cached("mean field", key, lambda: _iterate(integrals, span))
    bands = Orbitals(mesh, entry.pop("energies"), entry.pop("states"))
    return Solution(cell, bands, np.arange(mesh.size), **entry)


@serial_libraries()
def _iterate(integrals: Integrals, span: Span) -> dict[str, Any]:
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
    mf.check_linear_dependency = lambda *_: [span.orthonormal(each) for each in metric]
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
