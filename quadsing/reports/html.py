"""A report as one HTML file, with its pictures inside and no script."""

import base64
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from quadsing.display import Table
from quadsing.plots.style import panels, style
from quadsing.rates.record import Convergence
from quadsing.runtime.files import write_text
from quadsing.runtime.versions import versions


@dataclass(frozen=True)
class Picture:
    """A figure with its caption, and perhaps its numbers, which stay folded until asked for."""

    figure: Figure
    caption: str
    numbers: Table | None = None

    @property
    def source(self) -> str:
        drawing = io.BytesIO()
        with style():
            self.figure.savefig(drawing, format="svg", metadata={"Date": None})
        return f"data:image/svg+xml;base64,{base64.b64encode(drawing.getvalue()).decode()}"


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


@dataclass(frozen=True)
class Section:
    """Paragraphs and tables, then pictures side by side."""

    title: str
    text: Sequence[str | Table] = ()
    pictures: Sequence[Picture] = ()


def write_report(path: Path, title: str, sections: Sequence[Section]) -> None:
    """Write the page. All text is escaped, so users' names need no care."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("quadsing.reports", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["powers"] = _with_powers
    page = environment.get_template("report.html.jinja")
    write_text(path, page.render(title=title, sections=sections, versions=versions()))


def _with_powers(text: str) -> Markup:
    """Escaped text in which the rates m^-p and Nk^-p have raised exponents."""
    raised = r"\b(m|Nk)\^-(\d+(?:[./]\d+)?|\([\w+ ]+\)|[lp]\b)"
    return Markup(re.sub(raised, r"\1<sup>−\2</sup>", str(escape(text))))
