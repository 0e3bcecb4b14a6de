"""Theorem 1: CCD(2), CCD(3) and MP3 with exact orbital energies."""

from collections.abc import Iterator

from matplotlib.figure import Figure

import chem
from paper_figs.curves.terms import model
from paper_figs.frame.checks import Check, rate_check
from paper_figs.frame.data import Data, Size, rows_of
from quadsing.plots.style import panels

CLAIM = "Without a correction to the ERIs, MP3 and CCD(n) converge as Nk^-1/3."
DIFFERENCES = "The paper proves this and measures single terms; whole energies are measured here."


def compute(size: Size) -> Data:
    system, sizes, rows = model(), range(3, 7 if size == "paper" else 6), []
    for method in ("mp3", "ccd(2)", "ccd(3)"):
        rows += rows_of(chem.convergence(system, method, sizes, madelung="orbitals"), method=method)
    return Data(rows)


def check(data: Data) -> Iterator[Check]:
    for method, curve in data.by("method").items():
        yield rate_check(method, curve.convergence(), rival=3)


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 3, sharey=True)
    for ax, (method, curve) in zip(axes, data.by("method").items(), strict=True):
        curve.convergence().plot(ax).set_title(method.upper())
    return figure
