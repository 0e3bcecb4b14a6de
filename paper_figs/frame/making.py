"""From a figure's declaration to its data, verdict and files."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from paper_figs.frame.checks import Check, overall
from paper_figs.frame.data import Data, Size
from paper_figs.frame.figure import PaperFigure
from quadsing.display import Table
from quadsing.plots.style import save, style
from quadsing.reports.documents import to_csv, to_json
from quadsing.runtime import store
from quadsing.runtime.files import write_text
from quadsing.runtime.versions import versions

_KIND = "figures"
#: For data that are still computed as in release 0.1.0, by other code: the name of its entry.
_EARLIER = json.loads(Path(__file__).with_name("earlier.json").read_text("utf-8"))


@dataclass(frozen=True)
class Made:
    """A figure with its data at one size."""

    figure: PaperFigure
    size: Size
    data: Data
    checks: tuple[Check, ...]

    @property
    def verdict(self) -> str:
        return overall(self.checks)

    @property
    def table(self) -> Table:
        rows = [(check.statement, check.evidence, check.verdict) for check in self.checks]
        return Table(("check", "evidence", "verdict"), rows)

    def picture(self) -> Figure:
        with style():
            return self.figure.draw(self.data)

    def write(self, folder: Path) -> list[Path]:
        """The picture as PDF and PNG, the rows as CSV, and all else as JSON."""
        endings = ("pdf", "png", "csv", "json")
        pdf, png, csv, rest = (folder / f"{self.figure.stem}.{ending}" for ending in endings)
        write_text(csv, to_csv(self.data.rows))
        write_text(rest, to_json(self))
        picture = self.picture()
        save(picture, pdf)
        save(picture, png)
        return [pdf, png, csv, rest]

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.figure.to_dict(),
            "size": self.size,
            "verdict": self.verdict,
            "checks": self.checks,
            "parameters": self.data.parameters,
            "versions": self.data.versions,
        }


def make(figure: PaperFigure, size: Size, recompute: bool = False) -> Made:
    """Compute a figure's data unless they are cached, and check its claim."""
    made = None if recompute else stored(figure, size)
    if made is None:
        data = figure.compute(size)
        entry = {"rows": list(data.rows), "parameters": data.parameters, "versions": versions()}
        made = _checked(figure, size, store.save(_KIND, _key(figure, size), entry))
    return made


def stored(figure: PaperFigure, size: Size) -> Made | None:
    """The figure, if its data are cached."""
    key = _key(figure, size)
    entry = store.load(_KIND, key)
    if entry is None and (earlier := _EARLIER.get(_summary(key))):
        entry = store.load(_KIND, earlier)
    return None if entry is None else _checked(figure, size, entry)


def _checked(figure: PaperFigure, size: Size, entry: store.Entry) -> Made:
    data = Data(**entry)
    return Made(figure, size, data, tuple(figure.check(data)))


def _key(figure: PaperFigure, size: Size) -> store.Key:
    version = versions()["quadsing"]
    return {"figure": figure.name, "size": size, "recipe": figure.recipe, "quadsing": version}


def _summary(key: store.Key) -> str:
    return f"{key['figure']} {key['size']} {store.digest({'recipe': key['recipe']})[:8]}"
