"""Between spaces an empty cell leaves no trace, so a short row is placed by its alignment."""

import re

from quadsing.errors import InputError
from quadsing.tables import cells
from quadsing.tables.quantity import Quantity

_Rows = dict[int, list[str]]


def on_their_columns(
    rows: _Rows, lines: dict[int, str], names: list[str], header: str, quantity: Quantity
) -> _Rows:
    """The `rows` of these `lines`, each cell under the longer rows' or else under its heading."""
    if _numbered(list(rows.values()), names):
        return {n: row[1:] for n, row in rows.items()}
    width = len(names) or max(map(len, rows.values()))
    full = {n: row for n, row in rows.items() if len(row) == width}
    spans = [_spans(lines[n], row) for n, row in full.items()] or [_spans(header, names)]
    columns = [(min(a for a, _ in c), max(b for _, b in c)) for c in zip(*spans, strict=True)]
    placed = dict(rows)
    for n, row in rows.items():
        if not 1 < len(row) < width:
            continue
        if full and not any(cells.numeric(quantity.bare(r[len(row)])) for r in full.values()):
            continue  # The longer rows only add a remark.
        under = [
            [index for index, (a, b) in enumerate(columns) if a < end and start < b]
            for start, end in _spans(lines[n], row)
        ]
        found = {at[0]: cell for at, cell in zip(under, row, strict=True) if len(at) == 1}
        if len(found) < len(row):
            raise InputError(
                f"Line {n} has {len(row)} cells for {width} columns, and its spacing does not show "
                "which are empty. Write - in those, or separate the columns by commas."
            )
        placed[n] = [found.get(index, "") for index in range(width)]
    return placed


def with_whole_labels(rows: _Rows, quantity: Quantity) -> _Rows:
    """If rows of numbers begin with different counts of words, those words are one label."""
    starts = {}
    for n, row in rows.items():
        kinds = "".join(
            "n" if cells.numeric(quantity.bare(c)) else "-" if cells.MISSING.fullmatch(c) else "w"
            for c in row
        )
        if found := re.fullmatch("([w-]*w)-*n-*n[n-]*w?", kinds):
            starts[n] = len(found[1])
    if len(set(starts.values())) < 2:
        return {}
    return {n: [" ".join(rows[n][:start]), *rows[n][start:]] for n, start in starts.items()}


def _numbered(rows: list[list[str]], names: list[str]) -> bool:
    """pandas and R number the rows in a column that has no heading."""
    first = [row[0] for row in rows if len(row) == len(names) + 1 and any(map(cells.mesh, row[1:]))]
    return first in ([str(n + start) for n in range(len(rows))] for start in (0, 1))


def _spans(line: str, row: list[str]) -> list[tuple[int, int]]:
    spans, end = [], 0
    for cell in row:
        found = re.compile(re.escape(cell).replace("x", "(?:x| +)")).search(line, end)
        spans.append(found.span() if found else (end, end))
        end = spans[-1][1]
    return spans
