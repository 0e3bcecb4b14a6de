"""Convergence records as parts of a report."""

from quadsing.display import Table
from quadsing.plots.style import panels
from quadsing.rates.record import Convergence
from quadsing.reports.html import Picture


def picture_of(caption: str, *records: Convergence) -> Picture:
    """The errors of some records on one pair of axes, with their values."""
    figure, (ax,) = panels()
    for record in records:
        record.plot(ax)
    named = len(records) > 1
    numbers = [
        (*[record.label] * named, m, f"{value:.12g}", f"{error:.2e}")
        for record in records
        for m, value, error in zip(record.sizes, record.values, record.errors, strict=True)
    ]
    return Picture(figure, caption, Table((*["curve"] * named, "m", "value", "error"), numbers))
