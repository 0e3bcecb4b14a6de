"""Figs. 3 and 5: the errors of screened sums, as bars over ω."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure, Size
from paper_figs.short_range._cases import OMEGAS_OF, PREFACTOR, STAND_IN, label, sum_errors
from quadsing.plots.style import COLOURS, panels

_COLOURS = (COLOURS[6], COLOURS[0], COLOURS[4])


def errors_of(centers: int, size: Size) -> Data:
    return Data(sum_errors(centers, OMEGAS_OF[centers][size]), {"basis": "cc-pVDZ"})


def precision_checks(data: Data, keeps: str, misses: Sequence[str], by: int) -> Checks:
    for name in (keeps, *misses):
        rows = data.where(estimator=name)
        worst = (rows["error"] / rows["precision"]).max()
        if name == keeps:
            yield Check(f"{name} keeps within 10ε", bool(worst <= 10), f"at most {worst:.2g}ε")
        else:
            yield Check(f"{name} exceeds {by}ε", bool(worst > by), f"up to {worst:.2g}ε")


def draw_errors(data: Data) -> Figure:
    figure, axes = panels(2, 2, sharex=True, sharey=True)
    for ax, letter, (name, rows) in zip(axes, "abcd", data.by("estimator").items(), strict=True):
        _draw_panel(ax, rows)
        ax.set_title(f"({letter}) {label(name)}")
    for ax in axes[2:]:
        ax.set_xlabel("largest error")
    axes[0].invert_yaxis()
    handles = [
        Line2D([], [], color=colour, linestyle="-", label=f"ε = $10^{{{np.log10(precision):.0f}}}$")
        for precision, colour in zip(data.by("precision"), _COLOURS, strict=True)
    ] + [
        Line2D([], [], color="0.2", marker="o", markerfacecolor=face, linestyle="", label=text)
        for face, text in (("0.2", "smallest ω"), ("white", "largest ω"))
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return figure


def _draw_panel(ax: Axes, data: Data) -> None:
    for i, (precision, rows) in enumerate(data.by("precision").items()):
        ax.axvspan(precision / 10, precision * 10, color=_COLOURS[i], alpha=0.12, linewidth=0)
        for place, bar in enumerate(rows.by("crystal").values()):
            errors, height = bar["error"][np.argsort(bar["omega"])], place + 0.2 * (i - 1)
            ax.hlines(height, errors.min(), errors.max(), color=_COLOURS[i], linewidth=2)
            ax.plot(errors[0], height, "o", color=_COLOURS[i])
            ax.plot(errors[-1], height, "o", color=_COLOURS[i], markerfacecolor="white")
    names = [
        f"{label(name)}\nω ≥ {rows['omega'].min():g}" for name, rows in data.by("crystal").items()
    ]
    ax.set(xscale="log", ylim=(-0.6, len(names) - 0.4))
    ax.set_yticks(range(len(names)), names)
    ax.grid(axis="y", visible=False)


fig_3 = PaperFigure(
    "Fig. 3: error of the screened two-centre sums",
    "Only Olvl keeps the error within ten times the precision, for every crystal and ω.",
    partial(errors_of, 2),
    partial(precision_checks, keeps="Olvl", misses=["O0v0", "O0vl", "Olv0"], by=10),
    draw_errors,
    f"cc-pVDZ only. The reference is a screened sum at 1e-12. {STAND_IN} {PREFACTOR}",
)
fig_5 = PaperFigure(
    "Fig. 5: error of the screened three-centre sums",
    "In solids ISF can miss the precision by orders of magnitude. ME keeps within ten times of it.",
    partial(errors_of, 3),
    partial(precision_checks, keeps="ME", misses=["ISF"], by=100),
    draw_errors,
    f"""cc-pVDZ only; ZnS and urea only at ω = 0.5 and 1, and TiO2 only at ω = 1. The reference is
    a screened sum at 1e-12. {STAND_IN} {PREFACTOR}""",
)
