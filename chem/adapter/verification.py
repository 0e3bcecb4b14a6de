"""The integrals that belong to a PySCF mean field, and the check of a restored one against them."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from pyscf.pbc import df

from chem.adapter.grids import MAX_NODES
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.by_fft import GridIntegrals
from chem.adapter.integrals.factor_sources import read_factors
from chem.adapter.integrals.fitted import FittedIntegrals
from chem.adapter.solution import Solution
from quadsing.arrays import Array
from quadsing.errors import InputError, QuadsingWarning

Integrals: TypeAlias = FittedIntegrals | GridIntegrals

#: Residuals of the Fock equations, in Hartree: that of an SCF at PySCF's default tolerance,
#: and the most that other density fitting can explain.
_CONVERGED, _SIMILAR = 1e-4, 2e-3


def gaussian_fitting(mf: Any, solution: Solution) -> AuxiliaryBasis | None:
    """The auxiliary basis of the mean field's GDF or RSDF; None if it does not fit Gaussians."""
    if not isinstance(mf.with_df, df.GDF) or isinstance(mf.with_df, df.MDF):
        return None
    return AuxiliaryBasis.of(solution.cell, mf.with_df.auxbasis, mf.with_df.exp_to_discard)


def by_fft(mf: Any, solution: Solution, tolerance: float = 1e-8) -> GridIntegrals:
    """FFT integrals, on the mean field's own grid if it has one."""
    limit = mf.with_df.mesh if isinstance(mf.with_df, df.FFTDF) else solution.cell.mesh
    return GridIntegrals(solution.cell, solution.mesh, tuple(limit), tolerance)


def integrals_of(mf: Any, solution: Solution) -> Integrals:
    """Gaussian-fitted integrals if the mean field has them; otherwise exact ones, by FFT."""
    cell, mesh, auxiliary = solution.cell, solution.mesh, gaussian_fitting(mf, solution)
    if auxiliary is None:
        exact = by_fft(mf, solution)
        if exact.grid.size <= MAX_NODES or (isinstance(mf.with_df, df.FFTDF) and not mf.rsjk):
            return exact
        warnings.warn(
            "This basis is too sharp for an FFT grid, so its integrals are fitted with Gaussians, "
            "although the SCF's were not. Use mf.density_fit() for consistent energies.",
            QuadsingWarning,
            stacklevel=3,
        )
        auxiliary = AuxiliaryBasis.of(cell, None, cell.exp_to_discard)
    elif mf.with_df._cderi is not None and not mf.with_df._j_only:
        stored = read_factors(mf.with_df._cderi, cell, auxiliary.cell.nao, mesh)
        return FittedIntegrals(cell, mesh, auxiliary, stored)
    return FittedIntegrals.built(cell, auxiliary, mesh)


def verified(solution: Solution, candidates: Iterable[Integrals]) -> tuple[Solution, Integrals]:
    """Find the integrals and the `exxdiv` with which restored orbitals solve the Fock equations.

    A checkpoint records neither, nor whether its SCF converged or was Hartree–Fock at all.
    """
    trials = []
    for trial in _trials(solution, candidates):
        trials.append(trial)
        if trial[0] < _CONVERGED / 10:
            break
    residual, exxdiv, integrals = min(trials, key=lambda trial: trial[0])
    missed = f"These restored orbitals miss the Hartree–Fock equations by {residual:.1e} Ha"
    if residual > _SIMILAR:
        raise InputError(
            f"{missed}. Their SCF had not converged, was Kohn–Sham, or used exxdiv='vcut_ws' or "
            "other integrals. Run mf.kernel() from them, and pass the converged KRHF."
        )
    if residual > _CONVERGED:
        warnings.warn(
            f"{missed}: their SCF was loosely converged, or used other density fitting.",
            QuadsingWarning,
            stacklevel=3,
        )
    return replace(solution, exxdiv=exxdiv), integrals


def _trials(
    solution: Solution, candidates: Iterable[Integrals]
) -> Iterator[tuple[float, str | None, Integrals]]:
    states, energies = solution.bands.states, solution.bands.energies
    identity = np.eye(solution.bands.count)
    levels = np.where(np.isfinite(energies), energies, 0)[:, None] * identity
    filled = np.diag(np.arange(solution.bands.count) < solution.n_filled)
    shift = solution.madelung * filled

    def residual(integrals: Integrals) -> Array:
        fock = integrals.core(solution.mesh.points) + integrals.potential(solution.density)
        return np.asarray(states.conj() @ fock @ states.swapaxes(1, 2) - levels)

    for integrals in candidates:
        punctured = residual(integrals)
        yield abs(punctured).max(), None, integrals
        yield abs(punctured + shift).max(), "ewald", integrals
        if isinstance(integrals, GridIntegrals):
            yield abs(residual(replace(integrals, truncated=True))).max(), "vcut_sph", integrals
