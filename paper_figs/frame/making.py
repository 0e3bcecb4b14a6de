"""From a figure's declaration to its data, verdict and files."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from paper_figs.frame import shipped
from paper_figs.frame.checks import Check, overall
from paper_figs.frame.data import Data, Size
from paper_figs.frame.figure import PaperFigure
from quadsing.display import Table
from quadsing.plots.style import save, style
from quadsing.plots.tables import draw_table
from quadsing.reports.documents import to_csv, to_json
from quadsing.runtime import store
from quadsing.runtime.environment import variables
from quadsing.runtime.files import write_text
from quadsing.runtime.versions import versions

_KIND, _DPI = "figures", 200


@dataclass(frozen=True)
class Made:
    """A figure with its data at one size. Its verdict is always worked out from them."""

    figure: PaperFigure
    size: Size
    data: Data
    source: Literal["shipped", "cached", "computed"]

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple(self.figure.check(self.data))

    @property
    def verdict(self) -> str:
        return overall(self.checks)

    @property
    def table(self) -> Table:
        rows = [(check.statement, check.evidence, check.verdict) for check in self.checks]
        return Table(("check", "evidence", "verdict"), rows)

    @cached_property
    def shown(self) -> Figure | Table:
        with style():
            return self.figure.draw(self.data)

    @style()
    def picture(self) -> Figure:
        return draw_table(self.shown) if isinstance(self.shown, Table) else self.shown

    def write(self, folder: Path) -> list[Path]:
        """The picture as PDF and PNG, a table as Markdown too, the rows as CSV, more as JSON."""
        endings = ("pdf", "png", "csv", "json", "md")
        pdf, png, csv, rest, text = (folder / f"{self.figure.stem}.{x}" for x in endings)
        write_text(csv, to_csv(self.data.rows))
        write_text(rest, to_json(self))
        _save(self.picture(), png, pdf)
        if not isinstance(self.shown, Table):
            return [pdf, png, csv, rest]
        write_text(text, self.shown.markdown())
        return [pdf, png, csv, rest, text]

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.figure.to_dict(),
            "size": self.size,
            "source": self.source,
            "verdict": self.verdict,
            "checks": self.checks,
            "parameters": self.data.parameters,
            "versions": self.data.versions,
        }


def make(figure: PaperFigure, size: Size | None = None) -> Made:
    """From the shipped data, or the cache, or else computed. With no size, the first of these."""
    if size != "quick" and (data := shipped.read(figure)):
        return Made(figure, "paper", data, "shipped")
    size = size or "quick"
    if entry := store.load(_KIND, _key(figure, size)):
        return Made(figure, size, Data(**entry), "cached")
    return _kept(figure, size, figure.compute(size))


def remake(figure: PaperFigure, size: Size, scratch: Path) -> Made:
    """Computed with the folder `scratch` in place of the cache, so that nothing stored is used."""
    with variables(QUADSING_CACHE=str(scratch)):
        data = figure.compute(size)
    return _kept(figure, size, data)


def ship(figure: PaperFigure) -> Made:
    """Replace the figure's file of data. Cached energies serve, so a broken-off run goes on."""
    shipped.write(figure, replace(figure.compute("paper"), versions=versions()))
    return make(figure, "paper")


@style()
def _save(picture: Figure, *paths: Path) -> None:
    """Laid out once. Any layout engine, even "none", makes each saving draw everything twice."""
    picture.set_dpi(_DPI)
    FigureCanvasAgg(picture)
    if engine := picture.get_layout_engine():
        engine.execute(picture)
    for path in paths:
        with rc_context({"figure.constrained_layout.use": False, "figure.autolayout": False}):
            picture.set_layout_engine(None)
        save(picture, path, _DPI)


def _kept(figure: PaperFigure, size: Size, data: Data) -> Made:
    entry = {"rows": list(data.rows), "parameters": data.parameters, "versions": versions()}
    return Made(figure, size, Data(**store.save(_KIND, _key(figure, size), entry)), "computed")


def _key(figure: PaperFigure, size: Size) -> store.Key:
    version = versions()["quadsing"]
    return {"figure": figure.name, "size": size, "recipe": figure.recipe, "quadsing": version}
