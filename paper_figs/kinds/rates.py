"""Figures whose claim is that each curve has its predicted rate, as panels or as a table."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Figure, PaperFigure, Size
from paper_figs.frame.checks import rate_check
from quadsing.arrays import Array
from quadsing.display import Table
from quadsing.plots.style import GUIDE, mesh_ticks, panels, series
from quadsing.rates.wording import measured_in_words, rate_in_words


def rate_figure(
    title: str,
    claim: str,
    differences: str,
    compute: Callable[[Size], Data],
    column: str,
    table: bool = False,
) -> PaperFigure:
    """`column` names the curves among the rows."""
    check = partial(rate_checks, column=column)
    draw = partial(rate_table if table else draw_rates, column=column)
    return PaperFigure(title, claim, compute, check, draw, differences)


def crystal_records(
    system: chem.System, method: str, sizes: Sequence[int], settings: Sequence[str]
) -> dict[str, qs.Convergence]:
    """Some Madelung settings on twisted meshes, against one limit from the corrected energies."""
    exact = chem.limit(system, method, max(sizes))
    return {
        name: chem.convergence(system, method, sizes, madelung=name, twist="balanced", exact=exact)
        for name in settings
    }


def rate_checks(data: Data, column: str) -> Checks:
    return (rate_check(name, record) for name, record in data.records(column).items())


def apart(index: int, **changes: Any) -> dict[str, Any]:
    """Open markers that shrink from curve to curve, so that coinciding curves all show."""
    return series(index, markerfacecolor="none", markersize=max(8 - 1.5 * index, 3), **changes)


def plot_errors(
    ax: Axes, records: Mapping[str, qs.Convergence], title: str, unit: str = ""
) -> None:
    """Each curve with its measured rate, and below the lowest ones their predicted slopes.

    Errors are drawn if the limits are known from elsewhere; otherwise steps, which need none.
    """
    known = all(x.exact is not None for x in records.values())
    guides: dict[float, list[tuple[bool, float, Array, Array]]] = {}
    for n, (name, record) in enumerate(records.items()):
        m, rate = np.array(record.sizes, float), record.predicted_rate
        y, shape = abs(record.errors if known else np.diff(record.values)), m**-rate
        m, shape = (m, shape) if known else (m[1:], abs(np.diff(shape)))
        label = f"{name}: {measured_in_words(record)}".removeprefix(": ")
        ax.loglog(m[y > 0], y[y > 0], label=label, **apart(n))
        if math.isfinite(rate) and shape[-1]:
            below = 0.6 * (y / shape)[y > 0].min()
            guides.setdefault(rate, []).append((record.verdict == "faster", below, m, shape))
    for n, (rate, found) in enumerate(sorted(guides.items())):
        _, scale, m, shape = min(found, key=lambda each: each[:2])
        look = GUIDE | {"linestyle": (0, (4, 3) if n % 2 else (1, 1.5)), "linewidth": 1.2}
        label = f"predicted: {rate:g}" if known else f"predicted: steps of {rate:g}"
        ax.loglog(m, scale * shape, label=label, **look)
    doubt = min(x.exact_error + x.noise for x in records.values())
    if known and doubt > ax.get_ylim()[0]:
        ax.axhline(
            doubt, color="0.45", linewidth=0.8, label="noise and the limit's error", zorder=1
        )
    sizes = {m for x in records.values() for m in x.sizes[not known :]}
    doublings = [2**n for n in range(12) if min(sizes) <= 2**n <= max(sizes)]
    mesh_ticks(ax, doublings if len(doublings) > 4 else sizes)
    ylabel = "|error|" if known else "|change since the mesh before|"
    ax.set(title=title, xlabel="points per axis $m$", ylabel=ylabel + unit)
    # The lower left corner is free of falling curves; this makes it large enough for the legend.
    low, high = ax.get_ylim()
    share = min(0.08 * len(ax.lines) + 0.04, 0.5)
    ax.set_ylim(low * (low / high) ** (share / (1 - share)), high)
    ax.legend(loc="lower left", fontsize=7.5)


def draw_rates(data: Data, column: str) -> Figure:
    records = data.records(column)
    columns = 2 if len(records) == 4 else len(records)
    figure, axes = panels(len(records) // columns, columns)
    for ax, (name, record) in zip(axes, records.items(), strict=True):
        plot_errors(ax, {"measured": record}, name, " (Ha)")
    return figure


def rate_table(data: Data, column: str) -> Table:
    rows = [
        [
            *(name, f"{record.sizes[0]}³ to {record.sizes[-1]}³"),
            *(rate_in_words(record.predicted_rate, 3), measured_in_words(record), record.verdict),
        ]
        for name, record in data.records(column).items()
    ]
    return Table([column, "meshes", "predicted", "measured rate in m", "verdict"], rows)
