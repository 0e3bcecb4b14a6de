"""Lemma 12: orbital energies with and without the Madelung correction."""

from collections.abc import Iterator
from dataclasses import replace

from matplotlib.figure import Figure

import quadsing as qs
from chem.integrands.vertices import orbital_exchange
from paper_figs.curves.terms import model, record
from paper_figs.frame.checks import Check, rate_check, rival_of
from paper_figs.frame.data import Data, Size, rows_of
from quadsing.plots.style import panels

CLAIM = """Occupied energies err as Nk^-1/3 and virtual ones as Nk^-1. With the Madelung correction
both err as Nk^-1."""
DIFFERENCES = "The paper has no figure for this. The exchange part is measured on the model, at Γ."


def compute(size: Size) -> Data:
    system, sizes = model(), [6, 8, 10, 12, 14, 16] if size == "paper" else [6, 8, 10, 12]
    occupied, virtual = (
        record(orbital_exchange(system, n), {"orbital": n, **system.fingerprint}, sizes, 1e-9)
        for n in (0, 1)
    )
    shifted = [
        value + qs.madelung(system.lattice, (m, m, m))
        for m, value in zip(sizes, occupied.values, strict=True)
    ]
    corrected = replace(occupied, values=tuple(shifted), predicted_rate=3, powers=(3, 5, 7))
    return Data(
        rows_of(occupied, energy="occupied")
        + rows_of(corrected, energy="occupied + ξ")
        + rows_of(virtual, energy="virtual")
    )


def check(data: Data) -> Iterator[Check]:
    for name, curve in data.by("energy").items():
        yield rate_check(name, curve.convergence(), rival_of(curve["predicted_rate"][0]))


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 3, sharey=True)
    for ax, (name, curve) in zip(axes, data.by("energy").items(), strict=True):
        curve.convergence().plot(ax).set_title(name)
    return figure
