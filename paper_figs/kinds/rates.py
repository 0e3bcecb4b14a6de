"""Figures whose claim is that each curve has its predicted rate, as panels or as a table."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Figure, PaperFigure, Size
from paper_figs.frame.checks import rate_check
from quadsing.display import Table
from quadsing.plots.style import GUIDE, mesh_ticks, panels, series
from quadsing.plots.tables import draw_table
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
    draw = partial(draw_rate_table if table else draw_rates, column=column)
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


def plot_rate(ax: Axes, record: qs.Convergence, title: str) -> None:
    """The errors, if the limit is known from elsewhere. Otherwise the steps, which need none."""
    ax.set_title(title)
    if record.exact is not None:
        record.plot(ax)
        return
    sizes, rate = np.array(record.sizes), record.predicted_rate
    steps, expected = abs(np.diff(record.values)), -np.diff(sizes**-rate)
    ax.loglog(sizes[1:], steps, label=f"rate {measured_in_words(record)}", **series(0))
    ax.loglog(sizes[1:], 0.6 * steps[-1] * expected / expected[-1], label=f"rate {rate:g}", **GUIDE)
    mesh_ticks(ax, sizes[1:])
    ax.set(xlabel="points per axis $m$", ylabel="|change since the mesh before|")
    ax.legend()


def draw_rates(data: Data, column: str) -> Figure:
    records = data.records(column)
    figure, axes = panels(1, len(records), sharey=True)
    for ax, (name, record) in zip(axes, records.items(), strict=True):
        plot_rate(ax, record, name)
    return figure


def draw_rate_table(data: Data, column: str) -> Figure:
    rows = [
        [
            *(name, f"{record.sizes[0]}³ to {record.sizes[-1]}³"),
            *(rate_in_words(record.predicted_rate, 3), measured_in_words(record), record.verdict),
        ]
        for name, record in data.records(column).items()
    ]
    return draw_table(Table([column, "meshes", "predicted", "measured rate in m", "verdict"], rows))
