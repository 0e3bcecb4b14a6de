"""From a sheet's cells to tables: headings above, a row for each mesh, and remarks around."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from quadsing.tables import cells
from quadsing.tables.quantity import Quantity
from quadsing.tables.sheet import MESH_NAME, Sheet, known_headings, usual_pattern


@dataclass(frozen=True, kw_only=True)
class Grid(Sheet):
    """A sheet with nothing but data in its rows. Without a header, `names` are empty strings."""

    names: list[str]
    quantity: Quantity
    #: For each row, the last line of text between the header and itself.
    sections: list[str] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows.values()]

    def numbers(self, index: int) -> list[float | None]:
        return [cells.number(self.quantity.bare(cell)) for cell in self.column(index)]

    def listed(self, indices: list[int]) -> str:
        return ", ".join(f"{i + 1} {self.names[i]!r}".removesuffix(" ''") for i in indices)


def grids_in(sheet: Sheet, quantity: Quantity) -> Iterator[Grid]:
    """The tables in a sheet, each turned so that its meshes run downward."""
    parts = list(_parts(sheet, quantity))
    texts = [[_text(r) for r in rows.values() if not any(_kinds(r, quantity))] for rows in parts]
    nearby = [*sheet.nearby, *sheet.remarks, *itertools.chain(*texts)]
    for rows, own in zip(parts, texts, strict=True):
        part = replace(sheet, rows=rows)
        if len(parts) > 1:
            part = Sheet(rows, [], nearby, own[0] if len(own) > 1 else "")
        if grid := _grid(_upright(part, quantity), quantity):
            yield grid


def _parts(sheet: Sheet, quantity: Quantity) -> Iterator[dict[str, list[str]]]:
    """A further header starts another table, unless it only repeats the first, as on a new page."""
    part, waiting = dict[str, list[str]](), dict[str, list[str]]()
    header = None
    for place, row in sheet.rows.items():
        if not any(_kinds(row, quantity)):
            waiting |= {place: row} if any(row) else {}
            continue
        if [*waiting.values()] == [header]:
            waiting = {}
        if headers := [each for each in waiting.values() if known_headings(each, quantity) == 2]:
            if header is not None:
                yield part
                part = {}
            header = headers[-1]
        part |= waiting | {place: row}
        waiting = {}
    yield part | waiting


def _upright(sheet: Sheet, quantity: Quantity) -> Sheet:
    """A row of nothing but meshes, above a row with none, heads a transposed table."""
    places, rows = list(sheet.rows), list(sheet.rows.values())
    for top, row in enumerate(rows[:50]):
        at = [index for index, numeric in enumerate(_kinds(row, quantity)) if numeric]
        meshes = {cells.mesh(row[index]) for index in at}
        if len(meshes) < 2 or None in meshes:
            continue
        body = [other for other in rows[top:] if any(_kinds(other, quantity))]
        for other in body[1:]:
            under = [quantity.bare(other[index]) for index in at if index < len(other)]
            if sum(map(cells.numeric, under)) > 1 and not any(map(cells.mesh, under)):
                return _transposed(sheet, body, at[0], places[top], quantity)
    return sheet


def _transposed(
    sheet: Sheet, body: list[list[str]], labels: int, top: str, quantity: Quantity
) -> Sheet:
    if not labels:  # Between spaces, an empty corner leaves no trace.
        labels = _kinds(body[1], quantity).index(True)
        body = [[""] * labels + body[0], *body[1:]]
    texts = [_text(row) for row in sheet.rows.values() if not any(_kinds(row, quantity))]
    header = [_text(row[:labels]) for row in body]
    if not MESH_NAME.fullmatch(quantity.plain(header[0])):
        header[0], texts = "", [*texts, header[0]]
    columns = list(itertools.zip_longest(*body, fillvalue=""))
    rows = {f"Column {n + 1}": list(columns[n]) for n in range(labels, len(columns))}
    return replace(sheet, rows={top: header, **rows}, remarks=[*sheet.remarks, *texts])


def _grid(sheet: Sheet, quantity: Quantity) -> Grid | None:
    places, rows = list(sheet.rows), list(sheet.rows.values())
    kinds = [_kinds(row, quantity) for row in rows]
    usual = usual_pattern(
        k for k, row in zip(kinds, rows, strict=True) if any(map(cells.mesh, row))
    )
    if not usual:
        return None
    first, left = kinds.index(usual), usual.index(True)
    is_data = [any(a and b for a, b in zip(each, usual, strict=False)) for each in kinds]
    ranks = {
        n: (known_headings(row, quantity), n)
        for n, row in enumerate(rows[:first])
        if len(set(row)) > 1 and not any(kinds[n])
    }
    ranks = {n: rank for n, rank in ranks.items() if rank[0] == 2 or len(rows[n]) >= len(usual)}
    if ranks:
        block = _header_block(rows, kinds, max(ranks, key=ranks.__getitem__), left, quantity)
        names, start = _headings(rows[block.start : block.stop], left), block.stop
    else:
        block = range(0)
        start = next(n for n, each in enumerate(kinds) if n == first or each[:1] == (True,))
        names = [""] * max(len(rows[n]) for n in range(start, len(rows)) if is_data[n])
    body, sections, section, remarks = {}, [], "", list(sheet.remarks)
    for n, row in enumerate(rows):
        if n >= start and is_data[n]:
            body[places[n]] = row
            sections.append(section)
        elif n not in block:
            remarks.append(_text(row))
            section = remarks[-1] if n >= start else ""
    about = sheet.nearby, sheet.name
    return Grid(body, remarks, *about, names=names, quantity=quantity, sections=sections)


def _header_block(
    rows: list[list[str]], kinds: list[tuple[bool, ...]], main: int, left: int, quantity: Quantity
) -> range:
    """The header with its groups above and its units below. One of them heads the first column."""

    def words(n: int) -> bool:
        return 0 <= n < len(rows) and len(rows[n]) > 1 and not any(kinds[n])

    def heads(n: int) -> bool:
        return any(rows[n][: left + 1])

    def units(n: int) -> bool:
        return all(re.fullmatch(rf"|-+|[(\[].*[)\]]|(in |/ ?)?{quantity.unit}", c) for c in rows[n])

    start, stop, headed = main, main + 1, heads(main)
    while words(stop) and (units(stop) or not (headed and heads(stop))):
        stop, headed = stop + 1, headed or heads(stop)
    while words(start - 1) and (
        not heads(start - 1) or (not headed and len(set(rows[start - 1])) > 1)
    ):
        start, headed = start - 1, headed or heads(start - 1)
    return range(start, stop)


def _headings(block: list[list[str]], left: int) -> list[str]:
    """A group's name stands over the empty cells to its right, as far as headings go below them."""
    columns = [list(column) for column in itertools.zip_longest(*block, fillvalue="")]
    for before, column in itertools.pairwise(columns[left + 1 :]):
        for level in range(len(block) - 1):
            if not any(column[: level + 1]) and column[level + 1]:
                column[level] = before[level]
    return [_text([cell for cell in column if cell.strip("-")]) for column in columns]


def _kinds(row: list[str], quantity: Quantity) -> tuple[bool, ...]:
    return tuple(cells.numeric(quantity.bare(cell)) for cell in row)


def _text(row: list[str]) -> str:
    return " ".join(cell for cell, _ in itertools.groupby(filter(None, row)))
