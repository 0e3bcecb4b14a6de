"""The staggered papers' main kind of figure: one method on both meshes, a panel for each system."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure
from paper_figs.kinds.fits import plot_fit, plot_limit, plot_values
from paper_figs.kinds.staggered import PAIR, SCHEMES, Panel, energies
from quadsing.plots.style import panels, series
from quadsing.rates.comparison import distances, shared_limit
from quadsing.rates.estimate import Estimate

#: Errors are alike within this factor, about half a decade. Beyond it, one is far smaller.
FAR = 3
LIMIT = """The limit is ours, from zeta-corrected energies on twisted meshes and from the standard
curve; the staggered one has no part in it. The fit is to the three finest standard meshes."""


def comparison(
    title: str,
    claim: str,
    differences: str,
    method: str,
    quick: Sequence[Panel],
    paper: Sequence[Panel],
    *,
    against: Sequence[str] = ("standard",),
    by_part: bool = False,
    also: Sequence[str] = (),
    far: str = "",
    alike: str = "",
    mostly: bool = False,
) -> PaperFigure:
    """The claim is that the staggered mesh beats each scheme in `against`.

    `far` and `alike` are patterns for the panels where it wins by far, or only draws. With
    `mostly`, one of the other panels may be an exception.
    """
    schemes = list(dict.fromkeys([*PAIR, *against, *also]))
    parts = ("direct", "exchange") if by_part else ("",)
    compute = partial(
        energies, method=method, quick=quick, paper=paper, schemes=schemes, parts=parts
    )

    def check(data: Data) -> Checks:
        for scheme in against:
            by_far = far * (scheme == "standard")
            checks = list(staggered_is_closer(data, scheme, by_far, alike))
            yield from almost_all(checks, by_far) if mostly else checks

    return PaperFigure(title, claim, compute, check, draw_panels, f"{differences} {LIMIT}")


def limit_of(panel: Data) -> Estimate:
    """Never from the staggered curve, which would then be near it whatever its values."""
    standard = panel.where(scheme="standard").convergence().limit
    reference = panel.where(scheme="reference").rows[:1]
    return shared_limit([standard, *(Estimate(x["limit"], x["limit_error"]) for x in reference)])


def finest_errors(panel: Data, *schemes: str) -> tuple[np.ndarray, str]:
    """Those of two schemes, for every limit that the curves leave possible; and in words."""
    limit, curves = limit_of(panel), [panel.where(scheme=scheme) for scheme in schemes]
    last = np.array([curve["value"][-1] for curve in curves])
    errors = " and ".join(f"{x:.1e}" if x else "0" for x in abs(last - limit.value))
    sizes = " and ".join(dict.fromkeys(str(curve["m"][-1]) for curve in curves))
    words = f"errors {errors} at m = {sizes}, the limit known to {limit.error:.0e} Ha"
    return distances(limit, last), words


def staggered_is_closer(
    data: Data, than: str = "standard", far: str = "", alike: str = ""
) -> Checks:
    """In each panel, at the finest mesh."""
    for title, panel in data.by("panel").items():
        (ours, theirs), evidence = finest_errors(panel, "staggered", than)
        if alike and re.search(alike, title):
            statement = f"the errors are within a factor {FAR} of each other"
            outcomes = (ours <= FAR * theirs) & (theirs <= FAR * ours)
        elif far and re.search(far, title):
            statement = f"staggered is over {FAR} times closer to the limit than {than}"
            outcomes = FAR * ours < theirs
        else:
            statement, outcomes = f"staggered is closer to the limit than {than}", ours < theirs
        yield Check.across(f"{title}: {statement}", outcomes, evidence)


def almost_all(checks: Sequence[Check], strict: str) -> Checks:
    """The checks that match `strict`, and one for the rest, of which one may fail."""
    rest = [check for check in checks if not re.search(strict, check.statement)]
    yield from (check for check in checks if check not in rest)
    doubts = [check for check in rest if not check.holds]
    failures = np.array([sum(check.holds is False for check in doubts), len(doubts)])
    evidence = [f"it is in {len(rest) - len(doubts)}"]
    evidence += [
        f"{x.statement.partition(':')[0]} is {x.verdict}, with {x.evidence}" for x in doubts
    ]
    statement = f"Staggered is closer in all but at most one of the {len(rest)} other panels"
    yield Check.across(statement, failures <= 1, "; ".join(evidence))


def draw_panels(data: Data, columns: int = 3, ylabel: str = "energy per cell (Ha)") -> Figure:
    groups = data.by("panel")
    columns = min(columns, len(groups))
    figure, axes = panels(-(-len(groups) // columns), columns)
    for ax, (title, panel) in zip(axes, groups.items(), strict=False):
        draw_panel(ax, panel)
        ax.set_title(title)
    for ax in axes[len(groups) :]:
        ax.remove()
    for ax in axes[::columns]:
        ax.set_ylabel(ylabel)
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=min(2 * columns, 5))
    return figure


def draw_panel(ax: Axes, panel: Data) -> None:
    """Hollow marks on faint lines, which hide neither each other, nor the fit, nor the limit."""
    for scheme, curve in panel.by("scheme").items():
        if scheme != "reference":
            look = series(list(SCHEMES).index(scheme), linestyle="", mfc="none", ms=5.5)
            ax.plot(curve["m"], curve["value"], "-", color=look["color"], lw=0.7, alpha=0.4)
            plot_values(ax, curve, label=scheme, **look)
    standard, limit = panel.where(scheme="standard"), limit_of(panel)
    dim, fitted = standard["dim"][0], standard["m"][-3:].tolist()
    plot_fit(ax, standard, dim, fitted, label="fit of $C_0 + C_1 / N_k$", zorder=3)
    plot_limit(ax, limit.value, limit.error, "limit, with its error")
