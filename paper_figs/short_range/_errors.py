"""What Figs. 3 and 5 share: the errors of screened sums, as bars over ω."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data
from paper_figs.short_range._cases import label
from quadsing.arrays import Reals
from quadsing.plots.style import COLOURS, panels

_COLOURS = (COLOURS[6], COLOURS[0], COLOURS[4])


def keeps_precision(data: Data, estimator: str) -> Check:
    worst = _excess(data, estimator).max()
    return Check(f"{estimator} keeps within 10ε", bool(worst <= 10), f"at most {worst:.2g}ε")


def misses_precision(data: Data, estimator: str) -> Check:
    worst = _excess(data, estimator).max()
    return Check(f"{estimator} exceeds 10ε", bool(worst > 10), f"up to {worst:.2g}ε")


def _excess(data: Data, estimator: str) -> Reals:
    rows = data.where(estimator=estimator)
    return np.asarray(rows["error"] / rows["precision"])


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
