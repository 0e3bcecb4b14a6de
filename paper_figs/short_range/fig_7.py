"""Fig. 7: cost of the three-centre sum against ω."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from matplotlib.ticker import NullLocator

import chem
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size, stage
from paper_figs.kinds.rates import apart
from paper_figs.short_range._cases import CRYSTALS, STAND_IN, crystal, label
from quadsing.plots.style import GUIDE, panels
from quadsing.rates.fits import fitted_power

CLAIM = "The cost falls as ω^-3, and levels off once ω² passes the smallest exponents."
DIFFERENCES = f"ω runs from 0.05 to 2, past both ends of the paper's range. {STAND_IN}"

_OMEGAS = (0.05, 0.07, 0.1, 0.14, 0.2, 0.3, 0.5, 0.7, 1.0, 1.4, 2.0)
_PRECISION, _ENDS = 1e-8, ([0, 1], [-2, -1])


def compute(size: Size) -> Data:
    rows = [
        row
        for name in (CRYSTALS[:2] if size == "quick" else CRYSTALS)
        for row in stage({"short-range cost": name, "omegas": _OMEGAS}, partial(_counts, name))
    ]
    return Data(rows, {"estimator": "ME", "precision": _PRECISION})


def _counts(name: str) -> Iterator[Row]:
    cell, aux = crystal(name)
    for omega in _OMEGAS:
        terms = chem.short_range.count_three_center(cell, aux, omega, _PRECISION)
        yield {"crystal": name, "omega": omega, "terms": terms}


def check(data: Data) -> Checks:
    for name, rows in data.by("crystal").items():
        first, last = (fitted_power(rows["omega"][end], rows["terms"][end]) for end in _ENDS)
        yield Check(
            f"In {name} the cost falls as ω^-3, then levels off",
            bool(abs(first + 3) < 0.3 and last > -1),
            f"power {first:.2f} at the smallest ω, {last:.2f} at the largest",
        )


def draw(data: Data) -> Figure:
    figure, (ax,) = panels()
    for i, (name, rows) in enumerate(data.by("crystal").items()):
        unit = rows.where(omega=0.1)["terms"][0]
        ax.loglog(rows["omega"], rows["terms"] / unit, **apart(i), label=label(name))
    guide = np.array([0.05, 0.7])
    ax.loglog(guide, (guide / 0.1) ** -3, **GUIDE, label="$ω^{-3}$")
    ticks = (0.05, 0.1, 0.2, 0.5, 1, 2)
    ax.set_xticks(ticks, map(str, ticks))
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set(xlabel="ω (1/Bohr)", ylabel="integrals, relative to ω = 0.1")
    ax.legend()
    return figure
