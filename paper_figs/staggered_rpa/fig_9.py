"""Fig. 9: RPA with the head and wings put back at q = 0."""

from functools import partial

from matplotlib.axes import Axes

from paper_figs.frame import Check, Checks, Data, Figure
from paper_figs.kinds.comparison import FAR, LIMIT, draw_panel, finest_errors, limit_of
from paper_figs.kinds.solids import DZVP, QUICK_H2, SOLIDS, SZV
from paper_figs.kinds.staggered import PAIR, SCHEMES, energies
from quadsing.plots.style import mesh_ticks, panels, series

CLAIM = "Head and wings do not significantly improve the standard mesh."
DISPUTED = True
DIFFERENCES = f"""We find the paper's claim for H2, where the limit at q = 0 depends on the
direction, and on 2³, where head and wings overshoot. In the three cubic crystals that limit is the
same from all sides, so head and wings remove the error of order 1/Nk, as its Section 5.2 implies;
on the finest meshes they gain about a factor seven or more. The limit q → 0 along b1 replaces
q = 0.001 b1. {SOLIDS} {LIMIT} The panels of errors are ours, shaded up to the limit's own error.
The quick size has the first panel alone."""

compute = partial(
    energies,
    method="rpa",
    quick=QUICK_H2[2:],
    paper=[each[2] for basis in (SZV, DZVP) for each in basis.values()],
    schemes=(*PAIR, "head and wings"),
    parts=("",),
)


def check(data: Data) -> Checks:
    for title, panel in data.by("panel").items():
        (corrected, standard), evidence = finest_errors(panel, "head and wings", "standard")
        statement = f"{title}: head and wings gain less than a factor {FAR} on standard"
        yield Check.across(statement, FAR * corrected > standard, evidence)


def draw(data: Data) -> Figure:
    """Below each row of energies are its errors, since 2³ sets the scale of the energies."""
    groups = data.by("panel")
    columns = min(len(SZV), len(groups))
    figure, axes = panels(2 * len(groups) // columns, columns)
    for n, (title, panel) in enumerate(groups.items()):
        above, below = axes[n + n // columns * columns :: columns][:2]
        draw_panel(above, panel)
        _draw_errors(below, panel)
        above.set_title(title)
        if n % columns == 0:
            above.set_ylabel("energy per cell (Ha)")
            below.set_ylabel("|error| (Ha)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _draw_errors(ax: Axes, panel: Data) -> None:
    limit = limit_of(panel)
    for scheme, curve in panel.by("scheme").items():
        if scheme != "reference":
            look = series(list(SCHEMES).index(scheme), mfc="none", ms=5.5, linewidth=0.7)
            ax.loglog(curve["m"], abs(curve["value"] - limit.value), **look)
    bottom = min(ax.get_ylim()[0], limit.error / 2)
    ax.axhspan(bottom, limit.error, color="0.45", alpha=0.15, linewidth=0)
    mesh_ticks(ax, panel["m"])
    ax.set(xlabel="points per axis $m$", ylim=(bottom, None))
