"""The staggered papers' main kind of figure: one method on both meshes, a panel for each system."""

from collections.abc import Sequence
from functools import partial

from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure
from paper_figs.kinds.fits import plot_fit, plot_values
from paper_figs.kinds.staggered import NAMES, PAIR, SCHEMES, Cases, Sizes, energies
from quadsing.plots.style import panels
from quadsing.rates.fits import power_fit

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
) -> PaperFigure:
    """The claim is that the staggered mesh beats each scheme in `against`."""
    schemes = list(dict.fromkeys([*PAIR, *against, *also]))
    compute = partial(
        energies, method=method, quick=quick, paper=paper, schemes=schemes, by_part=by_part
    )

    def check(data: Data) -> Checks:
        return (each for scheme in against for each in staggered_is_closer(data, scheme))

    draw = partial(draw_panels, columns=columns)
    return PaperFigure(title, claim, compute, check, draw, differences)


def staggered_is_closer(data: Data, than: str = "standard") -> Checks:
    """In each panel, at the finest mesh, against the limit that the standard mesh points to.

    That limit is the fit of 1/Nk to the last two meshes. Its doubt is what the last one changed.
    """
    for title, panel in data.by("panel").items():
        standard = panel.where(scheme="standard")
        earlier, limit = (
            power_fit(standard["m"][pair], standard["value"][pair], standard["dim"][0])[0]
            for pair in ([-3, -2], [-2, -1])
        )
        doubt = abs(limit - earlier)
        other, staggered = (
            abs(panel.where(scheme=s)["value"][-1] - limit) for s in (than, "staggered")
        )
        evidence = f"errors {staggered:.1e} and {other:.1e} Ha, the limit known to {doubt:.0e}"
        if title.startswith(NAMES["h2"]) and standard["dim"][0] > 1:
            # Both keep an error of order 1/Nk here, and the papers claim no more.
            alike = max(staggered, other) < 10 * (min(staggered, other) + doubt)
            yield Check(f"{title}: the errors are of one magnitude", bool(alike), evidence)
        else:
            closer = None if abs(other - staggered) < doubt else bool(staggered < other)
            yield Check(f"{title}: staggered is closer to the limit than {than}", closer, evidence)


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
