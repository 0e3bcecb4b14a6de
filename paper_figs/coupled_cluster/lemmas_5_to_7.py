"""Lemmas 5 to 7: the energy with the exact amplitude, one iteration, and its stability."""

from functools import partial

import numpy as np

import quadsing as qs
from chem.methods.ccd.equation import right_side
from chem.methods.stability import lipschitz_constant
from paper_figs.frame import Check, Checks, Data, Figure, Size, rows_of
from paper_figs.frame.checks import bounded_check, rate_check
from paper_figs.kinds.fits import plot_limit
from paper_figs.kinds.rates import crystal_records, plot_errors
from paper_figs.kinds.terms import band_edges, gains, model, number, term_record
from quadsing.plots.style import panels, series

CLAIM = """With the exact amplitude the energy, which is MP2's, errs as Nk^-1. One iteration errs as
Nk^-1/3, and the iteration's Lipschitz constant stays bounded as the mesh grows."""
DIFFERENCES = """The paper has no figure for these. The energy is on twisted meshes, against the
limit of the zeta-corrected one. The iteration's error is that of one entry, with k_i = k_j = 0
and k_a = (0, 0, ½), a lower bound on the maximum norm. For Lemma 7, the row sum is the most that
the linear terms can change the entry with the smallest denominator; the quadratic terms hold only
bounded ERIs. The whole map is measured on coarser meshes, for one coherent perturbation."""


def compute(size: Size) -> Data:
    system, paper = model(), size == "paper"
    energy = crystal_records(system, "mp2", range(4, 8) if paper else (3, 4, 5), ["both"])["both"]
    iteration = _iteration([6, 8, 10, 12, 14, 16] if paper else [2, 4])
    rows = rows_of(energy, lemma=5) + rows_of(iteration, lemma=6)
    for m in range(2, 7 if paper else 5):
        key = {"lipschitz": system.fingerprint, "m": m}
        value = number(key, partial(lipschitz_constant, system, m))
        rows.append({"gain": "whole map", "m": m, "value": value})
    top, bottom = band_edges()
    for m in range(2, 17 if paper else 7, 2):
        rows.append({"gain": "row sum", "m": m, "value": gains(m, top, bottom - top)["uniform"]})
    return Data(rows, {"system": system.fingerprint, "band edges": [top.tolist(), bottom.tolist()]})


def _iteration(sizes: list[int]) -> qs.Convergence:
    """At this entry, inversion makes each term under 𝒫 equal to its image."""
    total = np.zeros(len(sizes))
    for factors, coefficient in right_side().expand().items():
        if len(factors) > 1:
            name = " ".join(map(str, factors))
            total += 2 * coefficient * np.array(term_record(name, sizes).values)
    return qs.Convergence.from_values(sizes, total, 1, powers=(1, 3, 5))


def check(data: Data) -> Checks:
    yield rate_check("Lemma 5: the MP2 energy", data.where(lemma=5).convergence())
    yield rate_check("Lemma 6: one iteration", data.where(lemma=6).convergence())
    whole, sums = data.by("gain").values()
    yield bounded_check("Lemma 7: the row sum", sums["m"], sums["value"])
    shared = [m for m in whole["m"] if m in sums["m"]]
    share = max(whole.where(m=m)["value"][0] / sums.where(m=m)["value"][0] for m in shared)
    statement = "Lemma 7: no entry of the whole map exceeds the row sum of its mesh"
    yield Check(statement, bool(share <= 1), f"at most {share:.0%} of it, on m ≤ {shared[-1]}")


def draw(data: Data) -> Figure:
    figure, (first, second, ax) = panels(1, 3)
    plot_errors(first, {"MP2": data.where(lemma=5).convergence()}, "Lemma 5: energy", " (Ha)")
    plot_errors(second, {"one entry": data.where(lemma=6).convergence()}, "Lemma 6: one iteration")
    for n, (name, rows) in enumerate(data.by("gain").items()):
        ax.plot(rows["m"], rows["value"], label=name, **series(n))
    limit = qs.extrapolate(rows["m"][-4:], rows["value"][-4:], (1, 3, 5))
    plot_limit(ax, limit.value.real, limit.error, f"limit, from m ≥ {rows['m'][-4:][0]}")
    ax.set(title="Lemma 7", xlabel="points per axis $m$", ylabel="Lipschitz constant")
    ax.set(xticks=rows["m"], ylim=(0, None))
    ax.legend()
    return figure
