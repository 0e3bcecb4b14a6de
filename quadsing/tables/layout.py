"""Splitting plain text into cells: by a delimiter, or by spaces and alignment."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import groupby, pairwise

from quadsing.errors import InputError
from quadsing.tables import cells
from quadsing.tables.alignment import on_their_columns, with_whole_labels
from quadsing.tables.markup import plain
from quadsing.tables.quantity import Quantity
from quadsing.tables.sheet import Sheet, known_headings, usual_pattern

_Splitter = Callable[[str], list[str]]
#: Not a spreadsheet's #N/A, nor the sign after a percentage.
_COMMENT = r"(?:#(?!N/A|[A-Z/0]+[!?])|(?:(?<!\d )%|%(?! *(?:[,;|\t]|[-+]?\.?\d|$)))|!|//)"
_RULE = re.compile(r"[-=+|:_~*\s\u2500-\u257f]*")
_LONGEST_LINE = 10_000
_SAMPLE = 200  # lines that decide the delimiter


def split_text(text: str, quantity: Quantity) -> Sheet:
    """Split by the delimiter that gives the most rows of numbers."""
    lines = dict(_lines(text))
    bare = {n: re.sub(rf"(?:^|\s){_COMMENT}.*", "", line) for n, line in lines.items()}
    sample = [quantity.bare(line) for line in bare.values() if re.search(r"\d", line)]
    sample = sample[:: len(sample) // _SAMPLE + 1]
    spaced = partial(_spaced, _word(quantity))
    splitters = [*(partial(_delimited, each) for each in "\t;|&,"), spaced]
    split = max(splitters, key=lambda split: _regularity([split(line) for line in sample]))
    rows = {n: split(line) for n, line in bare.items() if line.strip()}
    if split is spaced:
        rows |= with_whole_labels(rows, quantity)
    kinds = {n: tuple(cells.numeric(quantity.bare(c)) for c in row) for n, row in rows.items()}
    usual = usual_pattern(kinds.values())
    left = usual[: usual.index(True) + 1] if usual else None
    data = {n: row for n, row in rows.items() if left and kinds[n][: len(left)] == left}
    first = next((n for n in data if kinds[n] == usual), 0)
    header = partial(_header, [split, *splitters], split is not spaced, quantity)
    headers = dict([header({n: line for n, line in lines.items() if n < first}, data, False)])
    runs = [dict(run) for _, run in groupby(lines.items(), lambda item: item[0] in data)]
    for above, below in pairwise(runs):
        if min(above) > first and min(below) in data:
            start, names = header(above, {n: data[n] for n in below}, True)
            headers |= {start: names} if names else {}
    for start, end in pairwise([*headers, max(lines, default=0) + 1]):
        names = headers[start]
        body = {n: row for n, row in data.items() if (start or first - 1) < n < end}
        if not names or any(len(row) > len(names) for row in body.values()):
            body = {n: _join_mesh(row) for n, row in body.items()}
        if body and split is spaced:
            body = on_their_columns(body, bare, names, lines.get(start, ""), quantity)
        elif any(row[-1] and len(row) > len(names) > 0 for row in body.values()):
            # Tabs that only align.
            filled = {n: [*filter(None, row)] for n, row in body.items()}
            body |= {n: row for n, row in filled.items() if len(row) == len(names)}
        rows |= body | {start: names}
    remarks = [line[len(bare[n]) :] for n, line in lines.items() if n not in headers]
    return Sheet({f"Line {n}": rows[n] for n in sorted(rows)}, [*filter(None, remarks)])


def _lines(text: str) -> Iterator[tuple[int, str]]:
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if len(line) > _LONGEST_LINE:
            raise InputError(
                f"Line {index + 1} has over {_LONGEST_LINE} characters. Put each mesh on a line."
            )
        # A spreadsheet quotes a cell of several lines.
        if re.search(r'(^|[,;\t])"[^"]*$', line) and line.count('"') % 2:
            for end in range(index + 1, min(index + 4, len(lines))):
                if '"' in lines[end]:
                    line = " ".join(lines[index : end + 1])
                    lines[index + 1 : end + 1] = [""] * (end - index)
                    break
        if not _RULE.fullmatch(line):
            yield index + 1, plain(line).rstrip(" ")


def _delimited(delimiter: str, line: str) -> list[str]:
    row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [" ".join(re.sub(r"""^(?:="|')(.*)["']$""", r"\1", c.strip()).split()) for c in row]


def _word(quantity: Quantity) -> str:
    """A quotation is one cell, and a unit, a bracket or an uncertainty stays with its word."""
    unit = rf" +(?:in |/ ?)?{quantity.unit}\S*| +[(\[][^-+\d(\[][^()\[\]]*[)\]]"
    return rf'"[^"]*"|[^\s"]+(?: (?:±|\+/-) \S+)?(?:{unit})?'


def _spaced(word: str, line: str) -> list[str]:
    return [cell.strip('"') for cell in re.findall(word, line)]


def _regularity(rows: list[list[str]]) -> int:
    counts = Counter(len(row) for row in rows if sum(map(cells.numeric, row)) > 1)
    return sum(counts.values()) + max(counts.values(), default=0)


def _header(
    splitters: list[_Splitter],
    delimited: bool,
    quantity: Quantity,
    above: dict[int, str],
    data: dict[int, list[str]],
    further: bool,
) -> tuple[int, list[str]]:
    """The line above the numbers, even a comment, that best names their columns; or none.

    A `further` header, between rows, must name both a mesh and a value.
    """
    word, found = _word(quantity), []
    continued = rf"(?i:{quantity.continuations}|mesh|grid|points?|size)\b"
    for number, line in list(above.items())[-_SAMPLE:]:
        widest = max((row for n, row in data.items() if n > number), key=len)
        widths = {len(widest), len(_join_mesh(widest))}
        text = re.sub(rf"^\s*{_COMMENT}+ *", "", line)
        aligned = re.split(r"\s{2,}|\t", text.strip())
        phrases = _spaced(rf"(?:{word})(?: (?={continued})(?:{word}))*", text)
        readings = [splitters[0](text)] * delimited
        readings += [aligned, *(split(text) for split in splitters), phrases]
        if 2 in widths and len(aligned) < 3 and len(phrases) > 2:
            readings.append([phrases[0], " ".join(phrases[1:])])
        for index, names in enumerate(readings):
            if len(names) > 1 and not any(map(cells.numeric, names)):
                known = known_headings(names, quantity)
                own = delimited and index == 0 and (len(names) >= min(widths) or known == 2)
                fits = own or len(names) in widths
                if (fits and known == 2) if further else (fits or known == 2):
                    found.append(((known, fits, number), names))
    (_, _, number), names = max(found, key=lambda each: each[0], default=((0, 0, 0), []))
    return number, names


def _join_mesh(row: list[str]) -> list[str]:
    """Make one cell of the first three counts in a row, as in `4 4 4 -0.0162`."""
    for start in range(len(row) - 3):
        if all(cell.isdigit() for cell in row[start : start + 3]):
            return [*row[:start], "x".join(row[start : start + 3]), *row[start + 3 :]]
    return row
