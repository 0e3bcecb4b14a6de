"""Lemmas 10 and 13: the amplitude's error entry by entry, and its two norms."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import chem
import quadsing as qs
from chem.methods.stability import iteration_errors, profile_gain
from paper_figs.frame import Checks, Data, Figure, Row, Size, stage
from paper_figs.frame.checks import bounded_check, rate_check
from paper_figs.kinds.terms import model, term_record
from quadsing.plots.style import GUIDE, panels, series

CLAIM = """With the Madelung correction an entry errs by at most C / (|q|² Nk), and by Nk^-1/3 at
q = 0. The average norm then falls as Nk^-1, and the iteration keeps that form of the error."""
DIFFERENCES = """The paper has no figure for these. The left panel has the term ⟨KL|IJ⟩t against its
extrapolated limit. The norms are over q ≠ 0, against the zeta-corrected amplitude on the same mesh.
The maximum norm of the whole corrected iteration falls faster than the bound of Nk^-1/3: near q = 0
the errors of the ladder terms cancel each other."""

TERM = "<KL|IJ> t_KL^AB"


def compute(size: Size) -> Data:
    system, paper = model(), size == "paper"
    rows = [
        row
        for q in (0, 1 / 8, 1 / 4, 1 / 2)[:: 1 if paper else 2]
        for row in _entry(system, q, size)
    ]
    for m in range(3, 7 if paper else 6):
        rows += stage({"error norms": system.fingerprint, "m": m}, partial(_norms, system, m))
    # The gain is largest at the corner of the zone, which only even meshes hold.
    for m in (2, 4, 6) if paper else (2, 4):
        rows.append({"lemma": 13, "m": m, "value": profile_gain(system, m)})
    return Data(rows)


def _entry(system: chem.System, q: float, size: Size) -> Iterator[Row]:
    """The Madelung term is −ξ t, and t / ⟨AB|IJ⟩ is one over a negative denominator."""
    ka, sizes = (0, 0, q), [8, 16, 24] if size == "paper" else [4, 8, 12, 16]
    inverse_gap = abs(chem.amplitude(system)(ka) / chem.eri(system)(ka))
    shifts = np.array([qs.madelung(system.lattice, (m, m, m)) for m in sizes])
    values = term_record(TERM, sizes, ka=ka).values + shifts * inverse_gap
    exact = qs.extrapolate(sizes, values, (3, 5, 7) if q else (1, 3, 5)).value
    for m, value in zip(sizes, values.tolist(), strict=True):
        yield {"q": q, "m": m, "value": abs(value - exact)}


def _norms(system: chem.System, m: int) -> Iterator[Row]:
    for madelung, errors in iteration_errors(system, m).items():
        for norm, value in (("maximum", errors.max()), ("average", errors.mean())):
            yield {"norm": f"{norm}, {madelung}", "m": m, "value": float(value)}


def _record(errors: Data, rate: float, limit: float | None = 0.0) -> qs.Convergence:
    powers = (rate, rate + 2, rate + 4)
    return qs.Convergence.from_values(errors["m"], errors["value"], rate, limit, powers=powers)


def _scaled(data: Data) -> dict[int, Data]:
    """For each mesh, Nk times the errors at q ≠ 0."""
    rows = [row | {"value": row["value"] * row["m"] ** 3} for row in data.rows if row.get("q")]
    return Data(rows).by("m")


def check(data: Data) -> Checks:
    # The entries' limits come from these same values, so their rates are measured without them.
    for q, entry in data.by("q").items():
        yield rate_check(f"The entry at q = {q:g}", _record(entry, 3 if q else 1, limit=None))
    finest = [*_scaled(data).values()][-1]
    steps, constants = (1 / finest["q"]).astype(int), finest["value"] * finest["q"] ** 2
    yield bounded_check("Lemma 10: |q|² Nk × error, as q → 0,", steps, constants)
    for name, rate in (("maximum, orbitals", 1), ("average, both", 3)):
        record = _record(data.where(norm=name), rate)
        yield rate_check(f"Distance from the zeta-corrected amplitude: {name}", record)
    yield bounded_check("Lemma 13: the gain", *(data.where(lemma=13)[c] for c in ("m", "value")))


def draw(data: Data) -> Figure:
    figure, (entries, norms, gains) = panels(1, 3)
    for n, (m, curve) in enumerate(_scaled(data).items()):
        entries.loglog(curve["q"], curve["value"], label=f"{m}³", **series(n))
    q, constant = np.array([1 / 8, 1 / 2]), (curve["value"] * curve["q"] ** 2).max()
    entries.loglog(q, constant / q**2, label="$|q|^{-2}$", **GUIDE)
    entries.set(title="Lemma 10: $N_k$ × error of an entry", xlabel="$q_z$ (fractional)")
    entries.set_xticks([1 / 8, 1 / 4, 1 / 2], ["1/8", "1/4", "1/2"])
    entries.set_xticks([], minor=True)
    entries.legend()
    for n, (name, curve) in enumerate(data.by("norm").items()):
        norms.semilogy(curve["m"], curve["value"], label=name, **series(n))
    norms.legend()
    gains.plot(data.where(lemma=13)["m"], data.where(lemma=13)["value"], **series(0))
    norms.set_title("Norms of the CCD(2) amplitude's error")
    gains.set(
        title="Lemma 13: gain of the error profile",
        ylim=(0, 1.2 * data.where(lemma=13)["value"].max()),
    )
    for ax in (norms, gains):
        ax.set(xlabel="points per axis $m$", xticks=range(2, curve["m"].max() + 1))
    return figure
