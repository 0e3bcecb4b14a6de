"""The data that ship with the package: one CSV file for each figure, at the paper's size.

The file opens with lines `# name: JSON` for the recipe, the parameters and the versions. A cell is
JSON, or bare text where that cannot be mistaken for JSON, or empty if the row lacks that column.
"""

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from paper_figs.frame.data import Data
from paper_figs.frame.figure import PaperFigure
from quadsing.errors import StorageError
from quadsing.runtime.files import write_text


def write(figure: PaperFigure, data: Data) -> None:
    about = {"recipe": figure.recipe, "parameters": data.parameters, "versions": data.versions}
    columns, text = list(dict.fromkeys(name for row in data.rows for name in row)), io.StringIO()
    text.writelines(f"# {name}: {_json(value)}\n" for name, value in about.items())
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_cell(row[c]) if c in row else "" for c in columns] for row in data.rows)
    write_text(figure.file, text.getvalue())


def read(figure: PaperFigure) -> Data | None:
    """The figure's data, or None if there are none from its present `compute`."""
    if not figure.file.is_file():
        return None
    try:
        with figure.file.open(encoding="utf-8", newline="") as lines:
            recipe, parameters, versions = (
                _parsed(lines.readline().partition(": ")[2]) for _ in range(3)
            )
            columns, *cells = csv.reader(lines)
        rows = [_row(columns, line) for line in cells]
    except (ValueError, csv.Error) as error:
        raise StorageError(
            f"{figure.file} is damaged. Restore it, or use `--recompute`."
        ) from error
    return Data(rows, parameters, versions) if recipe == figure.recipe else None


def _row(columns: Iterable[str], cells: Iterable[str]) -> dict[str, Any]:
    return {name: _value(cell) for name, cell in zip(columns, cells, strict=True) if cell}


def _cell(value: object) -> str:
    """Quotation marks also keep a spreadsheet from running text as a formula."""
    bare = isinstance(value, str) and value[:1] not in "=+-@\t\r " and _value(value) == value
    return str(value) if bare else _json(value)


def _value(cell: str) -> Any:
    try:
        return _parsed(cell)
    except ValueError:
        return cell


def _json(value: object) -> str:
    def plain(x: Any) -> Any:
        if isinstance(x, complex):
            return {"real": x.real, "imag": x.imag}
        return x.tolist() if hasattr(x, "tolist") else dict(x)

    return json.dumps(value, ensure_ascii=False, separators=(",", ":"), default=plain)


def _parsed(text: str) -> Any:
    return json.loads(text, object_hook=lambda x: complex(**x) if {*x} == {"real", "imag"} else x)
