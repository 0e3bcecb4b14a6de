"""Fig. 4: error of the estimated three-centre cutoffs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.short_range._cases import crystal, label, reach_rows
from quadsing.plots.style import GUIDE, panels, series

CLAIM = """ISF underestimates most cutoffs. The three estimators that know of the bra's higher
multipoles largely cure that, and ME is the tightest at large ω."""
DIFFERENCES = """A random sample of the triples of shells and bins. The quick size has SiC in place
of TiO2."""

_ESTIMATORS = ("ISF", "ISFQ0", "ISFQl", "ME")


def compute(size: Size) -> Data:
    from chem.short_range.accuracy import three_center_reach

    name, samples = ("SiC", 1000) if size == "quick" else ("TiO2", 8000)
    cell, aux = crystal(name)
    threshold = 1e-10
    rows = [
        row
        for omega in (0.1, 1.0)
        for row in reach_rows(three_center_reach(cell, aux, omega, threshold, samples), omega)
    ]
    return Data(rows, {"crystal": name, "threshold": threshold, "samples": samples})


def check(data: Data) -> Iterator[Check]:
    for omega, rows in data.by("omega").items():
        errors = {name: rows[name] - rows["exact"] for name in _ESTIMATORS}
        short = np.mean(errors["ISF"] < 0)
        yield Check(
            f"ISF mostly falls short at ω = {omega:g}", bool(short > 0.5), f"in {short:.0%}"
        )
        lack = {name: np.maximum(-error, 0).mean() for name, error in errors.items()}
        isf, others = lack.pop("ISF"), max(lack.values())
        yield Check(
            f"The others cure over half of that at ω = {omega:g}",
            bool(others < isf / 2),
            f"mean shortfall {isf:.2g} Bohr, against at most {others:.2g}",
        )
    rows = data.where(omega=1.0)
    spread = {name: abs(rows[name] - rows["exact"]).mean() for name in _ESTIMATORS}
    yield Check(
        "ME is the tightest at ω = 1",
        bool(spread["ME"] == min(spread.values())),
        "mean error in Bohr: " + ", ".join(f"{name} {x:.2g}" for name, x in spread.items()),
    )


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 5)
    figure.set_size_inches(11, 4.8)
    for i, (omega, rows) in enumerate(data.by("omega").items()):
        *scatters, shares = axes[5 * i : 5 * i + 5]
        for j, (ax, name) in enumerate(zip(scatters, _ESTIMATORS, strict=True)):
            error, look = rows[name] - rows["exact"], series(j)
            ax.scatter(rows["exact"], error, 2, look["color"], lw=0, alpha=0.5, rasterized=True)
            ax.axhline(0, **GUIDE)
            ax.set_title(f"({'abcdefgh'[4 * i + j]}) {label(name)}, ω = {omega:g}")
            ax.set_xlabel("exact cutoff (Bohr)")
            ax.sharey(scatters[0])
            shares.ecdf(error, color=look["color"], ls=look["linestyle"], label=label(name))
        scatters[0].set_ylabel("estimated − exact (Bohr)")
        shares.set(title=f"({'ij'[i]}) ω = {omega:g}", xlabel="error (Bohr)", ylabel="share below")
        shares.set_xlim(np.quantile(rows["ISF"] - rows["exact"], 0.05) * np.array([1, -0.6]))
    axes[4].legend(loc="upper left", handlelength=1.8)
    figure.suptitle(label(data.parameters["crystal"]), x=0.01, ha="left", fontsize=10)
    return figure
