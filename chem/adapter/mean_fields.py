"""A user's mean field: the integrals that belong to it, verified against its orbitals."""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from pyscf.pbc import df, scf
from pyscf.pbc.lib.kpts import KPoints
from pyscf.pbc.scf.khf_ksymm import KsymAdaptedKSCF

from chem.adapter.cells import offsets, overlap, private_copy
from chem.adapter.grids import MAX_NODES, holds, if_it_holds
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.by_fft import GridIntegrals
from chem.adapter.integrals.core import OwnCore, rewrapped, rough_core
from chem.adapter.integrals.factor_files import path_of
from chem.adapter.integrals.fitted import FittedIntegrals, Integrals
from chem.adapter.integrals.provenance import factors_of, has_file
from chem.adapter.solution import Solution, detached, found_by, was_restored
from chem.adapter.verification import Trial, require_orthonormal, verified
from quadsing.arrays import Array
from quadsing.errors import InputError, QuadsingWarning
from quadsing.runtime.threads import openmp_threads, serial_libraries

#: Bounds on what a grid may miss of an integral, in Hartree: for the factors, and for the check.
_EXACT, _ROUGH = 1e-8, 1e-5
_STOCK_CORES = scf.hf.SCF.get_hcore, scf.khf.KSCF.get_hcore, KsymAdaptedKSCF.get_hcore


@serial_libraries()
def adopt(mf: Any, density_only: bool = False) -> tuple[Solution, Integrals]:
    """The solution in `mf`, with the `exxdiv` that its energies really have, and its integrals."""
    stated = Solution.of(mf)
    require_orthonormal(stated)
    suspects = (
        "Their SCF had not converged or was Kohn–Sham; or its Hamiltonian, integrals or grid were "
        "not the present ones, or had terms beyond get_hcore."
    )
    if offsets(mf.cell).any():
        suspects += " PySCF's FFT integrals are wrong for atoms far outside the cell: wrap them."
    converged = None if was_restored(mf) else float(mf.conv_tol_grad or mf.conv_tol**0.5)
    suspects += " Run mf.kernel() from them, and pass the converged KRHF."
    trial = verified(trials(mf, stated), converged, suspects)
    solution, integrals = trial.solution, trial.integrals
    if isinstance(integrals, FittedIntegrals) and has_file(mf.with_df) and not integrals.from_file:
        warnings.warn(
            f"The factors in {path_of(mf.with_df._cderi)} are not those of this cell, as when one "
            "file serves several geometries, so they are built anew. Give each its own _cderi.",
            QuadsingWarning,
            stacklevel=3,
        )
    if density_only:
        return solution, integrals
    if solution.exxdiv != stated.exxdiv and mf.converged and not found_by(mf, stated):
        raise InputError(
            f"This mean field has exxdiv={stated.exxdiv!r}, but holds orbital energies from "
            f"another SCF, with exxdiv={solution.exxdiv!r}. Set mf.exxdiv to that, or run it anew."
        )
    return solution, usable(trial)


def usable(trial: Trial) -> Integrals:
    """The trial's integrals, unless they need a grid that is too fine."""
    integrals, cell = trial.integrals, trial.solution.cell
    if isinstance(integrals, FittedIntegrals):
        return integrals
    if integrals.limit is None and integrals.grid.size > MAX_NODES:
        warnings.warn(
            "This basis is too sharp for an FFT grid, so its integrals are fitted with Gaussians, "
            "although the SCF's were not. Use mf.density_fit() for consistent energies.",
            QuadsingWarning,
            stacklevel=4,
        )
        auxiliary = AuxiliaryBasis.of(cell, None, cell.exp_to_discard)
        return FittedIntegrals.built(cell, auxiliary, integrals.mesh)
    if integrals.limit is not None and not holds(integrals.limit, cell, 1e-2):
        warnings.warn(
            f"The SCF's FFT grid of {'×'.join(map(str, integrals.limit))} points cannot hold this "
            "basis, so its orbitals and every energy from them have an error of the grid. Raise "
            "ke_cutoff or use mf.density_fit(), and run the SCF again.",
            QuadsingWarning,
            stacklevel=4,
        )
    return integrals


def trials(mf: Any, solution: Solution, core: Array | None = None) -> Iterator[Trial]:
    """The Fock operators that these settings can have had, the stated one first.

    `core` spares computing the usual core Hamiltonian.
    """
    cell, mesh, with_df = solution.cell, solution.mesh, mf.with_df
    by_fft = isinstance(with_df, df.FFTDF) and not mf.rsjk
    if _has_own_core(mf) or (by_fft and not holds(with_df.mesh, cell, _ROUGH)):
        core = _core_of(mf, solution)
    elif core is None:
        core = rough_core(cell, mesh.points)
    choices = dict.fromkeys([solution.exxdiv, "ewald", None, "vcut_sph", "vcut_ws"])
    fitted = isinstance(with_df, df.GDF) and not isinstance(with_df, df.MDF)
    if fitted and not mf.rsjk:
        for factors in factors_of(with_df, private_copy(mf.cell), mesh):
            trial = Trial(solution, factors, core, factors.potential(solution.density))
            yield from (trial.under(each) for each in choices if each in ("ewald", None))
        return
    limit = tuple(with_df.mesh) if by_fft else if_it_holds(cell.mesh, cell)
    exact = GridIntegrals(cell, mesh, limit, _EXACT)
    # After exact exchange, PySCF's own methods too take the mean field's fitted factors.
    integrals = next(factors_of(with_df, private_copy(mf.cell), mesh)) if fitted else exact
    rough = replace(exact, tolerance=_ROUGH)
    too_fine = not by_fft and rough.grid.size > MAX_NODES // 4
    potentials: dict[str | None, Array] = {}
    for exxdiv in choices:
        cut = None if exxdiv == "ewald" else exxdiv
        if cut not in potentials and not too_fine:
            potentials[cut] = rough.potential(solution.density, rough.kernel(cut))
        elif cut is None and not potentials:
            potentials[cut] = _potential_of(mf, solution)
        if cut in potentials:
            aliased = _aliased_shift(rough, solution) if by_fft and exxdiv == "ewald" else 0
            yield Trial(solution, integrals, core, potentials[cut] + aliased).under(exxdiv)


def own_core(mf: Any, solution: Solution) -> OwnCore | None:
    """The mean field's core Hamiltonian at any k, if it is not the usual one."""
    if not _has_own_core(mf):
        return None
    copy = detached(mf).set(cell=private_copy(mf.cell))
    return OwnCore(copy, solution.mesh.points, _core_of(mf, solution))


def _aliased_shift(integrals: GridIntegrals, solution: Solution) -> Array:
    """PySCF's FFT adds ξ S D S / 2 with the overlap S of its grid. This is what that changes."""
    grid, basis, density = integrals.grid, integrals.basis, solution.density
    sampled = basis.conj() @ basis.mT * (grid.volume / grid.size)
    exact = overlap(solution.cell, solution.mesh.points)
    change = sampled @ density @ sampled - exact @ density @ exact
    return np.asarray(change * solution.madelung / 2)


def _has_own_core(mf: Any) -> bool:
    return "get_hcore" in vars(mf) or type(mf).get_hcore not in _STOCK_CORES


def _core_of(mf: Any, solution: Solution) -> Array:
    mf = detached(mf)
    with openmp_threads():
        return _on_mesh(mf, solution, mf.get_hcore(mf.cell))


def _potential_of(mf: Any, solution: Solution) -> Array:
    """PySCF's own J − K/2. It costs a cycle of the SCF, and serves where no grid would."""
    mf = detached(mf).set(exxdiv=None)
    if mf.rsjk:
        mf.rsjk = mf.rsjk.copy()
    with openmp_threads():
        return _on_mesh(mf, solution, mf.get_veff(mf.cell, mf.make_rdm1()))


def _on_mesh(mf: Any, solution: Solution, operator: Any) -> Array:
    """One of the mean field's operators, in the order and for the cell of `solution`."""
    if isinstance(kpts := getattr(mf, "kpts", None), KPoints):
        operator = kpts.transform_fock(operator)
    ordered = np.empty_like(solution.bands.states)
    ordered[solution.order] = operator
    return rewrapped(mf.cell, solution.mesh.points, ordered)
