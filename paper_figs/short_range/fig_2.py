"""Fig. 2: error of the estimated two-centre cutoffs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.short_range._cases import crystal, label, reach_rows
from quadsing.plots.style import COLOURS, GUIDE, panels

CLAIM = """Olvl gives essentially the exact cutoffs. Charges in place of multipoles fall short for
diffuse shells. v0 in place of vl overshoots at small ω and falls short at large ω."""
DIFFERENCES = "The quick size has SiC in place of TiO2."

_COLOURS = {"O0v0": COLOURS[6], "O0vl": COLOURS[0], "Olv0": COLOURS[4], "Olvl": COLOURS[2]}


def compute(size: Size) -> Data:
    from chem.short_range.accuracy import two_center_reach

    name, threshold = "SiC" if size == "quick" else "TiO2", 1e-10
    _, aux = crystal(name)
    rows = [r for w in (0.1, 1.0) for r in reach_rows(two_center_reach(aux, w, threshold), w)]
    return Data(rows, {"crystal": name, "threshold": threshold})


def check(data: Data) -> Iterator[Check]:
    for omega, rows in data.by("omega").items():
        errors = {name: rows[name] - rows["exact"] for name in _COLOURS}
        typical = {name: np.sqrt(np.mean(error**2)) for name, error in errors.items()}
        tight, rival = typical.pop("Olvl"), min(typical.values())
        yield Check(
            f"Olvl is at least five times as tight as the others at ω = {omega:g}",
            bool(5 * tight < rival),
            f"root-mean-square error {tight:.2g} Bohr, next best {rival:.2g}",
        )
        bias, small = errors["Olv0"].mean(), omega < 0.5
        yield Check(
            f"Olv0 {'overshoots' if small else 'falls short'} at ω = {omega:g}",
            bool((bias > 0) == small),
            f"mean error {bias:+.2g} Bohr",
        )


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    for ax, letter, (omega, rows) in zip(axes, "ab", data.by("omega").items(), strict=True):
        exact = rows["exact"]
        for name, colour in _COLOURS.items():
            ax.scatter(
                exact, rows[name] - exact, 3, colour, lw=0, label=label(name), rasterized=True
            )
        ax.axhline(0, **GUIDE)
        title = f"({letter}) {label(data.parameters['crystal'])}, ω = {omega:g}"
        ax.set(title=title, xlabel="exact cutoff (Bohr)")
    axes[0].set_ylabel("estimated − exact cutoff (Bohr)")
    axes[0].legend(markerscale=3, handlelength=1)
    return figure
