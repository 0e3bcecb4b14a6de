"""Lemmas 10 and 13: the amplitude's error entry by entry, and its two norms."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

import chem
import quadsing as qs
from chem.methods.stability import iteration_errors, profile_gain
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size, rows_of, stage
from paper_figs.frame.checks import bounded_check, rate_check
from paper_figs.kinds.rates import apart, plot_errors
from paper_figs.kinds.terms import band_edges, gains, model, number, with_reference
from quadsing.plots.style import panels

CLAIM = """Without the Madelung correction an entry errs as Nk^-1/3. With it, the error is at most
C / (|q|² Nk), which is Nk^-1/3 next to q = 0, as it is at q = 0. The average norm then falls as
Nk^-1, and the iteration keeps that form of the error."""
DIFFERENCES = """The paper has no figure for these. The entries are those of the term ⟨KL|IJ⟩t at
k_i = k_j = 0 and q along z, against its integral; beyond 16³ they are sums of its interpolant. The
norms are over q ≠ 0, against the zeta-corrected amplitude on the same mesh. The maximum norm of the
whole corrected iteration falls about as m^-2.5 on these meshes, faster than its bound of Nk^-1/3;
that the bound is attained rests on the entries at q = 0 and q = 1/m.
For Lemma 13, |q|² is made periodic. A row sum is the most that the linear terms can change one
entry, and the whole map is measured for one coherent perturbation."""

TERM = "<KL|IJ> t_KL^AB"


def compute(size: Size) -> Data:
    system, paper, rows = model(), size == "paper", []
    sizes = [12, 16, 24, 32, 40, 48, 64] if paper else [4, 8, 12]
    for steps in (0, 8, 4, 2) if paper else (0, 2):
        finer = [56, 80, 96, 128] * (steps == 8)  # The mesh must resolve q.
        plain, corrected = _entry(steps, sorted(m for m in sizes + finer if m % (steps or 1) == 0))
        rows += rows_of(corrected, entry=f"q = 1/{steps}" if steps else "q = 0")
    rows += rows_of(plain, entry="q = 1/2, no correction")
    if paper:
        sizes = [8, 12, 16, 24, 32]
        errors = [_entry(m, [m])[1].errors[0] for m in sizes]
        rows += rows_of(qs.Convergence.from_values(sizes, errors, 1, 0.0), entry="q = 1/m")
    for m in range(3, 7 if paper else 5):
        rows += stage({"error norms": system.fingerprint, "m": m}, partial(_norms, system, m))
    return Data([*rows, *_gains(12 if paper else 4)], {"system": system.fingerprint})


def _entry(steps: int, sizes: Sequence[int]) -> tuple[qs.Convergence, qs.Convergence]:
    """At q = 1 / steps, or 0: without and with the Madelung term, which is −ξ t."""
    system, ka = model(), (0, 0, 1 / steps if steps else 0)
    plain = with_reference(TERM, sizes, ka=ka)
    inverse_gap = abs(chem.amplitude(system)(ka) / chem.eri(system)(ka))
    shifts = inverse_gap * np.array([qs.madelung(system.lattice, (m, m, m)) for m in sizes])
    # The mesh is symmetric about each singular node, so odd parts cancel: powers rise by two.
    powers, values = (3, 5, 7) if steps else (1, 3, 5), tuple((plain.values + shifts).tolist())
    return plain, replace(plain, values=values, predicted_rate=powers[0], powers=powers)


def _norms(system: chem.System, m: int) -> Iterator[Row]:
    for madelung, errors in iteration_errors(system, m).items():
        for norm, value in (("maximum", errors.max()), ("average", errors.mean())):
            yield {"norm": f"{norm}, {madelung}", "m": m, "value": float(value)}


def _gains(finest: int) -> Iterator[Row]:
    """The gain is largest at the corner of the zone, which only even meshes hold."""
    system, (top, _) = model(), band_edges()
    for m in range(2, min(finest, 6) + 1, 2):
        key = {"profile gain": system.fingerprint, "m": m}
        yield {"gain": "whole map", "m": m, "value": number(key, partial(profile_gain, system, m))}
    for m in range(2, finest + 1, 2):
        for name, q in {
            "(½, ½, ½)": (0.5,) * 3,
            "(0, 0, 1/m)": (0, 0, 1 / m),
            "0": (0,) * 3,
        }.items():
            yield {"gain": f"row sum at q = {name}", "m": m, "value": gains(m, top, q)["profiled"]}


def _norm_records(data: Data) -> dict[str, qs.Convergence]:
    def record(name: str, rows: Data) -> qs.Convergence:
        rate = 3 if name == "average, both" else 1
        powers = (rate, rate + 2, rate + 4)
        return qs.Convergence.from_values(rows["m"], rows["value"], rate, 0.0, powers=powers)

    return {name: record(name, rows) for name, rows in data.by("norm").items()}


def check(data: Data) -> Checks:
    for name, record in data.records("entry").items():
        yield rate_check(f"Lemma 10: the entry at {name}", record)
    norms = _norm_records(data)
    for name in ("maximum, orbitals", "average, orbitals", "average, both"):
        yield rate_check(f"The amplitude's norm: {name}", norms[name])
    statement = "The amplitude's norm: maximum, both, keeps within its bound"
    yield rate_check(statement, norms["maximum, both"], or_faster=True)
    (_, whole), *sums = data.by("gain").items()
    for name, rows in sums:
        yield bounded_check(f"Lemma 13: the {name}", rows["m"], rows["value"])
    largest = [max(rows.where(m=m)["value"][0] for _, rows in sums) for m in whole["m"]]
    share = max(whole["value"] / largest)
    statement = "Lemma 13: no entry of the whole map exceeds the largest row sum of its mesh"
    yield Check(statement, bool(share <= 1), f"at most {share:.0%} of it, on m ≤ {whole['m'][-1]}")


def draw(data: Data) -> Figure:
    figure, (fixed, near, norms, ax) = panels(2, 2)
    figure.set_size_inches(9, 6.6)
    records = data.records("entry")
    for each, rate, title in (
        (fixed, 3, "corrected, at fixed q ≠ 0"),
        (near, 1, "the other cases"),
    ):
        shown = {name: x for name, x in records.items() if x.predicted_rate == rate}
        plot_errors(each, shown, f"Lemma 10: {title}")
    plot_errors(norms, _norm_records(data), "Norms of the CCD(2) amplitude's error")
    for n, (name, rows) in enumerate(data.by("gain").items()):
        ax.plot(rows["m"], rows["value"], label=name, **apart(n))
    ax.set(title="Lemma 13", xlabel="points per axis $m$", ylabel="gain of the error's profile")
    ax.set(xticks=rows["m"], ylim=(0, None))
    ax.legend()
    return figure
