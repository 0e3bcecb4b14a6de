"""Error against cost, beside the usual treatments of the finite-size error."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from pyscf.pbc import scf

import chem
import quadsing as qs
from benchmarks.limits.cases import system, timed
from quadsing.display import Table
from quadsing.lattices.twists import balanced_shift
from quadsing.plots.style import panels, series, style
from quadsing.rates.fits import power_fit

OURS = ("zeta", "zeta, twisted", "chem.limit")
#: System, method, and the largest meshes of ours, of the rivals and of the reference.
CASES = (
    ("anisotropic model", "mp2", 6, 6, 9),
    ("H2", "mp2", 5, 8, 7),
    ("diamond", "mp2", 4, 4, 6),
    ("H2", "exchange", 5, 5, 7),
)

#: Errors and seconds, for m = 2, 3, ...
Curve = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Comparison:
    title: str
    reference: qs.Estimate
    curves: dict[str, Curve]

    def advantage(self) -> tuple[str, float, float, str, float]:
        """Our best error, and the best of any rival that took no longer.

        No rival is credited with an error below the reference's own, and neither are we.
        """
        budget = min(
            max(c[1].max() for n, c in self.curves.items() if (n in OURS) == side)
            for side in (0, 1)
        )
        best = {
            name: max(errors[seconds <= budget][-1], self.reference.error)
            for name, (errors, seconds) in self.curves.items()
            if seconds.min() <= budget
        }
        ours = min((name for name in best if name in OURS), key=best.get)
        rival = min((name for name in best if name not in OURS), key=best.get)
        return ours, budget, best[ours], rival, best[rival]


def comparisons() -> Iterator[Comparison]:
    for name, method, ours, theirs, finest in CASES:
        reference = _reference(name, method, finest)
        curves = _curves(name, method, range(2, ours + 1), range(2, theirs + 1))
        errors = {n: (abs(v - reference.value), seconds) for n, (v, seconds) in curves.items()}
        yield Comparison(f"{name}, {method}", reference, errors)


def _reference(name: str, method: str, m: int) -> qs.Estimate:
    if name != "diamond":
        return chem.limit(system(name), method, m)
    # A twist costs diamond its 48 symmetries, which puts 6³ out of reach.
    # Without one the energies oscillate, so the last step stands for the error.
    coarse, fine = (chem.energy(system(name), method, n, correction="zeta") for n in (m - 1, m))
    return qs.Estimate(fine.value, abs(fine.value - coarse.value))


def _curves(name: str, method: str, ours: range, theirs: range) -> dict[str, Curve]:
    crystal = system(name)
    schemes = {
        "standard": {},
        "staggered": {"staggered": True},
        "structure factor": {"correction": "structure-factor"},
        "zeta": {"correction": "zeta"},
        "zeta, twisted": {"correction": "zeta", "twist": balanced_shift(crystal.lattice)},
    }

    def energy(settings: dict, m: int) -> float:
        return chem.energy(crystal, method, (m, m, m), **settings).value

    work = {label: partial(energy, settings) for label, settings in schemes.items()}
    if method == "exchange":
        del work["structure factor"]
        work["PySCF's vcut_ws"] = partial(_wigner_seitz_exchange, crystal)
    curves = {}
    for label, run in work.items():
        sizes = ours if label in OURS else theirs
        points = [timed(name, f"{method}, {label}", m, partial(run, m)) for m in sizes]
        curves[label] = tuple(np.transpose(points))
    values, seconds = curves["standard"]
    fits = [power_fit(theirs[n : n + 2], values[n : n + 2], 3)[0] for n in range(len(theirs) - 1)]
    curves["two-point 1/Nk fit"] = np.array(fits), seconds[:-1] + seconds[1:]
    limits = [chem.limit(crystal, method, m).value for m in ours[1:]]
    # `limit` computes the twisted energies on its three finest meshes.
    seconds = np.convolve(curves["zeta, twisted"][1], np.ones(3))[1 : len(ours)]
    return curves | {"chem.limit": (np.array(limits), seconds)}


def _wigner_seitz_exchange(crystal: chem.System, m: int) -> float:
    """PySCF's exchange energy of the same orbitals on the same grid."""
    cell, points = crystal.cell.copy(), qs.Mesh((m, m, m)).points
    cell.mesh = crystal.grid
    occupied = crystal.spectrum(points)[1][:, : crystal.n_occ]
    density = 2 * occupied.mT @ occupied.conj()
    mf = scf.KRHF(cell, cell.get_abs_kpts(points), exxdiv="vcut_ws")
    return -np.einsum("kmn,knm->", mf.get_k(cell, density), density).real / (4 * m**3)


def table(results: list[Comparison]) -> Table:
    rows = []
    for result in results:
        ours, budget, error, rival, theirs = result.advantage()
        reference = f"{result.reference.value:.8f} ± {result.reference.error:.0e}"
        errors = f"{error:.1e} ({ours})", f"{theirs:.1e} ({rival})"
        rows.append((result.title, reference, f"{budget:.2g} s", *errors, f"{theirs / error:.3g}"))
    return Table(("case", "reference (Ha)", "budget", "our error", "best rival", "ratio"), rows)


@style()
def picture(results: list[Comparison]) -> Figure:
    figure, axes = panels(2, 2)
    labels = list(dict.fromkeys(label for result in results for label in result.curves))
    lines = {}
    for ax, result in zip(axes, results, strict=True):
        for label, (errors, seconds) in result.curves.items():
            look = series(labels.index(label), linestyle="-" if label in OURS else ":")
            (lines[label],) = ax.loglog(seconds, errors, **look)
        ax.axhspan(0, result.reference.error, color="0.9", zorder=0)
        ax.set(title=result.title, xlabel="processor seconds", ylabel="error (Ha)")
    figure.legend(lines.values(), lines, loc="outside lower center", ncols=4)
    return figure
