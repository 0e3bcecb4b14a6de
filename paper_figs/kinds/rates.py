"""Figures whose claim is that each curve has its predicted rate, as panels or as a table."""

from collections.abc import Callable
from functools import partial

from paper_figs.frame import Checks, Data, Figure, PaperFigure, Size
from paper_figs.frame.checks import rate_check, rival_of
from quadsing.display import Table
from quadsing.plots.style import panels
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


def rate_checks(data: Data, column: str) -> Checks:
    for name, record in data.records(column).items():
        yield rate_check(name, record, rival_of(record.predicted_rate))


def draw_rates(data: Data, column: str) -> Figure:
    records = data.records(column)
    figure, axes = panels(1, len(records), sharey=True)
    for ax, (name, record) in zip(axes, records.items(), strict=True):
        record.plot(ax).set_title(name)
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
