"""Lemmas 5 to 7: the energy with the exact amplitude, one iteration, and its stability."""

import numpy as np

import quadsing as qs
from chem.methods.ccd.equation import right_side
from chem.methods.stability import lipschitz_constant
from paper_figs.frame import Checks, Data, Figure, Size, rows_of, stage
from paper_figs.frame.checks import bounded_check, rate_check
from paper_figs.kinds.rates import crystal_records, plot_rate
from paper_figs.kinds.terms import model, term_record
from quadsing.plots.style import panels, series

CLAIM = """With the exact amplitude the energy errs as Nk^-1, one iteration errs as Nk^-1/3, and the
iteration's Lipschitz constant stays bounded as the mesh grows."""
DIFFERENCES = """The paper has no figure for these. The energy is on twisted meshes, against the
limit of the zeta-corrected one. The iteration's error is that of one entry, with k_i = k_j = 0
and k_a = (0, 0, ½), a lower bound on the maximum norm. The Lipschitz constant is that of one
coherent perturbation."""


def compute(size: Size) -> Data:
    system, paper = model(), size == "paper"
    energy = crystal_records(system, "mp2", range(4, 8) if paper else (3, 4, 5), ["both"])["both"]
    iteration = _iteration([4, 6, 8, 10, 12] if paper else [2, 4])
    rows = rows_of(energy, lemma=5) + rows_of(iteration, lemma=6)
    for m in range(2, 7 if paper else 6):
        rows += stage(
            {"lipschitz": system.fingerprint, "m": m},
            lambda m=m: [{"lemma": 7, "m": m, "value": lipschitz_constant(system, m)}],  # type: ignore[misc]
        )
    return Data(rows)


def _iteration(sizes: list[int]) -> qs.Convergence:
    """At this entry, inversion makes each term under 𝒫 equal to its image."""
    total = np.zeros(len(sizes))
    for factors, coefficient in right_side().expand().items():
        if len(factors) > 1:
            name = " ".join(map(str, factors))
            total += 2 * coefficient * np.array(term_record(name, sizes).values)
    return qs.Convergence.from_values(sizes, total, 1, powers=(1, 3, 5))


def check(data: Data) -> Checks:
    yield rate_check("Lemma 5", data.where(lemma=5).convergence())
    yield rate_check("Lemma 6", data.where(lemma=6).convergence())
    constants = data.where(lemma=7)
    yield bounded_check("Lemma 7: the constant", constants["m"], constants["value"])


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 3)
    for ax, lemma, what in zip(axes, (5, 6), ("energy", "one iteration"), strict=False):
        plot_rate(ax, data.where(lemma=lemma).convergence(), f"Lemma {lemma}: {what}")
    constants = data.where(lemma=7)
    axes[2].plot(constants["m"], constants["value"], **series(0))
    axes[2].set(title="Lemma 7: Lipschitz constant", xlabel="points per axis $m$", ylim=(0, None))
    axes[2].set_xticks(constants["m"])
    return figure
