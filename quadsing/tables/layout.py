"""Finding the grid in a text: its delimiter, its header, and the rows below."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from quadsing.errors import InputError
from quadsing.tables import cells
from quadsing.tables.quantity import Quantity

#: Plain headings of a column of meshes.
MESH_NAME = re.compile(
    r"(?!1 )(.*(mesh|grid|k ?p(oin)?ts?|size|supercell|per (axis|side|dim|dir)).*"
    r"|n ?k|[mnkl]|(n ?k?|[mk]) ?[xyz123])"
)

_Splitter = Callable[[str], list[str]]
_COMMENT = r"(?:#|%|!|//)"
_LONGEST_LINE = 10_000
_SAMPLE = 2_000  # lines that decide the delimiter


@dataclass(frozen=True)
class Grid:
    """A table's cells. Without a header, `names` are empty strings."""

    names: list[str]
    rows: dict[int, list[str]]  # by line number
    #: The lines that are neither header nor row: titles, comments and footnotes.
    remarks: list[str]
    quantity: Quantity

    @property
    def plain_names(self) -> list[str]:
        return [self.quantity.plain(name) for name in self.names]

    def column(self, index: int) -> list[str]:
        return [row[index] if index < len(row) else "" for row in self.rows.values()]

    def numbers(self, index: int) -> list[float | None]:
        return [cells.number(_bare(cell, self.quantity)) for cell in self.column(index)]


def find_grid(text: str, quantity: Quantity) -> Grid:
    """Split `text` by the delimiter that gives the most rows of numbers."""
    lines = _lines(text)
    bare = {n: re.sub(rf"(?:^|\s){_COMMENT}.*", "", line) for n, line in lines.items()}
    sample = list(filter(None, bare.values()))[:_SAMPLE]
    splitters = [*(partial(_delimited, each) for each in "\t;|&,"), partial(_spaced, quantity.unit)]
    unitless = [_bare(line, quantity) for line in sample]
    split = max(splitters, key=lambda split: _regularity([split(line) for line in unitless]))
    rows = {n: split(_bare(line, quantity)) for n, line in bare.items()}
    patterns = Counter(_pattern(row) for row in rows.values() if _is_data(row))
    if not patterns:
        raise InputError(
            f"No line holds a mesh and its {quantity.name}. Write a header such as "
            f"`mesh,{quantity.name}`, and below it lines such as `4x4x4,-0.0162`."
        )
    usual = patterns.most_common(1)[0][0]
    first = next(n for n, row in rows.items() if _pattern(row) == usual)
    above = {n: line for n, line in lines.items() if n < first}
    start, names = _header(above, [split, _aligned, *splitters], rows[first], quantity) or (0, [])
    body = {n: split(bare[n]) for n, row in rows.items() if n > start and any(_pattern(row))}
    if not names:
        body = {n: row for n, row in body.items() if n >= first or _pattern(rows[n])[0]}
        names = [""] * len(_join_mesh(rows[first]))
    body = {n: _join_mesh(row) if len(row) > len(names) else row for n, row in body.items()}
    remarks = [line for n, line in lines.items() if n != start and n not in body]
    return Grid(names, body, remarks, quantity)


def _bare(text: str, quantity: Quantity) -> str:
    return re.sub(rf"(?<=[\d)]) *{quantity.unit}", "", text)


def _lines(text: str) -> dict[int, str]:
    lines = {}
    for number, line in enumerate(text.split("\n"), start=1):
        if len(line) > _LONGEST_LINE:
            raise InputError(
                f"Line {number} has more than {_LONGEST_LINE} characters. Put each mesh on a line."
            )
        if line.strip():
            lines[number] = cells.normalise(line).rstrip().removesuffix("\\\\")
    return lines


def _delimited(delimiter: str, line: str) -> list[str]:
    row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    row = [re.sub(r"""^(?:="|')(.*)["']$""", r"\1", cell.strip()).strip("$ ") for cell in row]
    while row and not row[-1]:
        row.pop()
    return row


def _spaced(unit: str, line: str) -> list[str]:
    """Words; but a quotation is one cell, and a unit stays with the word before it."""
    word = rf"""[^\s"]+(?: +(?:in |/ ?)?{unit}\S*| +[(\[][^\d(\[][^()\[\]]*[)\]])?"""
    return [cell.strip('"') for cell in re.findall(rf'"[^"]*"|{word}', line)]


def _aligned(line: str) -> list[str]:
    return re.split(r"\s{2,}|\t", line.strip())


def _pattern(row: list[str]) -> tuple[bool, ...]:
    return tuple(cells.number(cell) is not None or cells.mesh(cell) is not None for cell in row)


def _is_data(row: list[str]) -> bool:
    return sum(_pattern(row)) >= 2 and any(map(cells.mesh, row))


def _regularity(rows: list[list[str]]) -> int:
    return max(Counter(len(row) for row in rows if _is_data(row)).values(), default=0)


def _header(
    above: dict[int, str], splitters: list[_Splitter], first_row: list[str], quantity: Quantity
) -> tuple[int, list[str]] | None:
    """The line above the numbers, even a comment, that best names their columns."""
    widths = {len(first_row), len(_join_mesh(first_row))}
    found = []
    for number, line in above.items():
        text = re.sub(rf"^\s*{_COMMENT}+ *", "", line)
        halves = re.split(rf"(?i) (?=total|{quantity.name})", text, maxsplit=1)
        for names in [*(split(text) for split in splitters), halves]:
            known = sum(
                any(re.fullmatch(kind, quantity.plain(name)) for name in names)
                for kind in (MESH_NAME.pattern, quantity.heading)
            )
            fits = len(names) in widths
            if len(names) > 1 and not any(_pattern(names)) and (fits or known == 2):
                found.append(((known, fits, number), names))
    if not found:
        return None
    (_, _, number), names = max(found, key=lambda candidate: candidate[0])
    return number, names


def _join_mesh(row: list[str]) -> list[str]:
    """Make one cell of the first three counts in a row, as in `4 4 4 -0.0162`."""
    for start in range(len(row) - 3):
        if all(cell.isdigit() for cell in row[start : start + 3]):
            return [*row[:start], "x".join(row[start : start + 3]), *row[start + 3 :]]
    return row
