"""The staggered papers' main kind of figure: one method on both meshes, a panel for each system."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure
from paper_figs.kinds.fits import plot_fit, plot_values
from paper_figs.kinds.staggered import PAIR, SCHEMES, Cases, Sizes, energies
from quadsing.plots.style import panels
from quadsing.rates.comparison import distances, shared_limit

#: Errors are alike within this factor, about half a decade. Beyond it, one is far smaller.
FAR = 3

SMALLER = """The meshes are those that take minutes a figure, and may stop short of the
paper's. It gives no lattice constants; ours are 4.0834 Å for LiH, 5.431 Å for Si and
3.5668 Å for diamond."""
ALONG_Z = f"""{SMALLER} H2 lies along z here. Along x, as the paper's text has it, it has no dipole
along the sampled axes of quasi-1D and quasi-2D meshes, and neither mesh has an error of order
1/Nk."""
H2_ALONE = f"{ALONG_Z} The quick size has H2 alone."

QUICK_SOLID: Sizes = {"z": (2, 3, 4)}
QUICK_H2: Sizes = {"z": (2, 4, 6, 8), "yz": (2, 3, 4), "xyz": (2, 3, 4)}
PAPER_H2: Sizes = {"z": (2, 4, 6, 8, 12, 16, 20), "yz": (2, 3, 4, 5, 6, 8, 10), "xyz": range(2, 8)}
PAPER_SOLID: Sizes = {"z": (2, 4, 6, 8, 12, 16), "yz": (2, 3, 4, 5, 6), "xyz": (2, 3, 4, 5)}
PAPER_DZVP: Sizes = {"z": (2, 4, 6, 8), "yz": (2, 3, 4)}


def comparison(
    title: str,
    claim: str,
    differences: str,
    method: str,
    quick: Cases,
    paper: Cases,
    *,
    against: Sequence[str] = ("standard",),
    by_part: bool = False,
    columns: int = 3,
    also: Sequence[str] = (),
    far: str = "",
    alike: str = "",
) -> PaperFigure:
    """The claim is that the staggered mesh beats each scheme in `against`.

    `far` and `alike` are patterns for the panels where it wins by far, or only draws.
    """
    schemes = list(dict.fromkeys([*PAIR, *against, *also]))
    compute = partial(
        energies, method=method, quick=quick, paper=paper, schemes=schemes, by_part=by_part
    )

    def check(data: Data) -> Checks:
        for scheme in against:
            yield from staggered_is_closer(data, scheme, far * (scheme == "standard"), alike)

    draw = partial(draw_panels, columns=columns)
    return PaperFigure(title, claim, compute, check, draw, differences)


def staggered_is_closer(
    data: Data, than: str = "standard", far: str = "", alike: str = ""
) -> Checks:
    """In each panel, at the finest mesh, for every limit that the curves leave possible."""
    for title, panel in data.by("panel").items():
        records = panel.records("scheme")
        limit = shared_limit([records[scheme].limit for scheme in PAIR])
        last = np.array([records[scheme].values[-1] for scheme in ("staggered", than)])
        ours, theirs = distances(limit, last)
        if alike and re.search(alike, title):
            statement = f"the errors are within a factor {FAR} of each other"
            outcomes = (ours <= FAR * theirs) & (theirs <= FAR * ours)
        elif far and re.search(far, title):
            statement = f"staggered is over {FAR} times closer to the limit than {than}"
            outcomes = FAR * ours < theirs
        else:
            statement, outcomes = f"staggered is closer to the limit than {than}", ours < theirs
        errors = [f"{x:.1e}" if x else "0" for x in abs(last - limit.value)]
        evidence = f"errors {' and '.join(errors)}, the limit known to {limit.error:.0e} Ha"
        yield Check.across(f"{title}: {statement}", outcomes, evidence)


def draw_panels(data: Data, columns: int = 3, ylabel: str = "energy per cell (Ha)") -> Figure:
    """Each panel's curves, with the fit of 1/Nk to the standard mesh's last three points."""
    groups = data.by("panel")
    columns = min(columns, len(groups))
    figure, axes = panels(-(-len(groups) // columns), columns)
    for ax, (title, panel) in zip(axes, groups.items(), strict=False):
        for scheme, curve in panel.by("scheme").items():
            plot_values(ax, curve, list(SCHEMES).index(scheme), scheme)
        standard = panel.where(scheme="standard")
        fitted = standard["m"][-3:].tolist()
        plot_fit(ax, standard, standard["dim"][0], fitted, label="fit of $N_k^{-1}$", zorder=3)
        ax.set_title(title)
    for ax in axes[len(groups) :]:
        ax.remove()
    for ax in axes[::columns]:
        ax.set_ylabel(ylabel)
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=2 * columns)
    return figure
