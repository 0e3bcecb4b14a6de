"""The test that every mean field must pass: its orbitals and energies solve the Fock equations."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chem.adapter.cells import overlap
from chem.adapter.integrals.fitted import Integrals
from chem.adapter.solution import Solution
from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, QuadsingWarning

#: Residuals in Hartree: that of an SCF at PySCF's default tolerance, and the most that is accepted.
CONVERGED, _SIMILAR = 3e-4, 2e-3


@dataclass(frozen=True, eq=False)
class Trial:
    """A Fock operator that `solution` may solve, and the integrals that a method would then use."""

    solution: Solution
    integrals: Integrals
    #: h and J − K/2, both [k, μ, ν]. With `exxdiv` "ewald" the constant ξ is still to be added.
    core: Array
    potential: Array

    def under(self, exxdiv: str | None) -> "Trial":
        return replace(self, solution=replace(self.solution, exxdiv=exxdiv))

    @cached_property
    def fock(self) -> Array:
        """[k, band, band]."""
        bands = self.solution.bands
        shift = np.diag(self._shift * (np.arange(bands.count) < self.solution.n_filled))
        return np.asarray(
            bands.states.conj() @ (self.core + self.potential) @ bands.states.mT + shift
        )

    @property
    def residual(self) -> float:
        """The largest entry of F − ε."""
        misfit = self.fock - _levels(self.solution)[:, None] * np.eye(self.solution.bands.count)
        return float(abs(misfit / _amplification(self.solution)).max())

    @property
    def energy_misfit(self) -> float:
        """That of the total energy, per band. It tells similar integrals apart in a loose SCF."""
        solution = self.solution
        ours = np.vdot(solution.density, self.core + self.potential / 2).real / solution.mesh.size
        ours += solution.n_filled * self._shift + solution.cell.energy_nuc()
        return float(abs(ours - solution.total_energy)) / solution.n_filled

    @property
    def _shift(self) -> float:
        return self.solution.madelung if self.solution.exxdiv == "ewald" else 0.0


def require_orthonormal(solution: Solution) -> None:
    bands = solution.bands
    products = bands.states.conj() @ overlap(solution.cell, bands.mesh.points) @ bands.states.mT
    products -= np.isfinite(bands.energies)[:, None] * np.eye(bands.count)
    if not (misfit := abs(products / _amplification(solution)).max()) < 1e-5:
        raise InputError(
            f"These orbitals miss being orthonormal in this cell by {misfit:.1e}. The atoms, the "
            "lattice, the basis or the k-points were changed after the SCF, or the orbitals were "
            "edited. Make a new mean field for the present cell, and run it."
        )


def verified(trials: Iterable[Trial], converged: float | None, suspects: str) -> Trial:
    """The trial whose equations hold, or a refusal that names the cause or else the `suspects`.

    `converged` is the residual that the SCF's tolerance explains, if that is known. If not, the
    total energy must confirm a trial before the others are spared.
    """
    tried, enough = [], max(converged or 0, CONVERGED)
    for trial in trials:
        tried.append(trial)
        if trial.residual < enough and (converged or trial.energy_misfit < 3e-6):
            tried = [trial]
            break
    best = min(tried, key=lambda trial: trial.residual)
    missed = f"These orbitals miss the Hartree–Fock equations by {best.residual:.1e} Ha"
    if best.residual > max(enough, _SIMILAR):
        raise InputError(f"{missed}. {_cause(best) or suspects}")
    if len(alike := [trial for trial in tried if trial.residual < best.residual + 1e-4]) > 1:
        best = min(alike, key=lambda trial: trial.energy_misfit)
    if best.residual > CONVERGED:
        warnings.warn(
            f"{missed}: their SCF was loosely converged, or used other density fitting.",
            QuadsingWarning,
            stacklevel=4,
        )
    if dropped := int(np.isinf(best.solution.bands.energies).sum(axis=1).max()):
        warnings.warn(
            f"The SCF dropped up to {dropped} nearly dependent combinations of the basis at a "
            "k-point. It chooses anew on each mesh, so energies from several meshes form no smooth "
            "series. chem.self_consistent(cell, lindep=...) makes one choice for all.",
            QuadsingWarning,
            stacklevel=4,
        )
    return best


def _cause(trial: Trial) -> str:
    """What the pattern of the residual shows, if anything."""
    fock, levels = trial.fock, _levels(trial.solution)
    mixing = abs(fock / _amplification(trial.solution)) * (1 - np.eye(fock.shape[1]))
    filled = trial.solution.n_filled
    if mixing.max() < CONVERGED and filled < fock.shape[1] and _shifted(fock, levels, filled):
        return (
            "The occupied or the virtual energies are all shifted, as by a level shift or by hand. "
            "Pass mo_energy as the SCF left it."
        )
    if np.allclose(np.linalg.eigvalsh(fock), np.sort(levels), atol=_SIMILAR):
        return (
            "They were rotated or reordered among themselves, as by localisation, and the methods "
            "need canonical orbitals. Pass mo_coeff as the SCF left it."
        )
    return ""


def _shifted(fock: Array, levels: Reals, filled: int) -> bool:
    parts = np.split(fock.diagonal(axis1=1, axis2=2).real - levels, [filled], axis=1)
    return (
        all(np.ptp(part) < CONVERGED for part in parts)
        and min(abs(p).max() for p in parts) < CONVERGED
    )


def _levels(solution: Solution) -> Reals:
    return np.nan_to_num(solution.bands.energies, posinf=0)


def _amplification(solution: Solution) -> Reals:
    """The large coefficients of nearly dependent functions magnify the integrals' own errors."""
    sizes = np.linalg.norm(solution.bands.states, axis=2)
    return np.asarray(1 + 1e-3 * sizes[:, :, None] * sizes[:, None])
