"""The tables inside a LaTeX, Markdown or HTML document."""

import itertools
import re
from collections.abc import Iterator

from quadsing.errors import InputError
from quadsing.tables.markup import GROUP, plain
from quadsing.tables.sheet import Sheet

MAX_TABLES = 500
_TABULAR = re.compile(
    r"\\begin\{(?P<kind>tabular|longtable|array|(?:long)?tblr|NiceTabular|(?P<wide>tabular[*xy]))\}"
    rf"\s*(?(wide){GROUP}\s*)(?:\[[^\]]*\])?\s*(?P<columns>{GROUP})(?P<body>.*?)\\end\{{(?P=kind)\}}",
    re.DOTALL,
)
#: A table of one column inside a cell, which only breaks its lines.
_STACK = rf"\\begin\{{tabular\}}(?:\[\w\])?{GROUP}((?:(?!\\begin)[^&]){{0,300}}?)\\end\{{tabular\}}"
_FLOAT = re.compile(r"\\begin\{((?:sideways|wrap)?table\*?)\}.*?\\end\{\1\}", re.DOTALL)
_NOTE = rf"\\(?:caption|footnote)\*?(?:\[[^\]]*\])?({GROUP})"
_RULE = re.compile(r"\s*\|?(?:\s*:?-+:?\s*\|)+(?:\s*:?-+:?\s*)?")


def tables_in(text: str) -> list[Sheet]:
    """No tables at all if the text is none of these kinds of document."""
    return list(_latex(text)) or list(_html(text)) or list(_markdown(text))


def _latex(text: str) -> Iterator[Sheet]:
    text = re.sub(_STACK, r"{\1}", re.sub(r"(?<!\\)%.*", "", text))
    if len(re.findall(r"\\begin\{(?:tab|long|array)", text)) > MAX_TABLES:
        raise InputError(f"The document has over {MAX_TABLES} tables. Copy the one that is meant.")
    tables, floats = list(_TABULAR.finditer(text)), list(_FLOAT.finditer(text))
    if not tables:
        if len(re.findall(r"(?m)^[^&\n]*&.*\\\\", text)) > 1:  # Rows without their environment.
            yield Sheet(_rows(re.sub(r"(?m)^([^&\n]*)$", r"\1\\\\", text), 1, ""))
        return
    prose = [plain(line) for line in _TABULAR.sub("", _FLOAT.sub("", text)).split("\n")]
    alone = len(tables) == 1 and "\\begin{document}" not in text
    for table in tables:
        around = next((f[0] for f in floats if f.start() < table.start() < f.end()), "")
        own = [_TABULAR.sub("", around), *re.findall(_NOTE, table["body"])]
        remarks = [plain(" ".join(each.split())) for each in own] + prose * alone
        rows = _rows(table["body"], text.count("\n", 0, table.start("body")) + 1, table["columns"])
        name = re.search(r"\\label\{(.*?)\}", around)
        yield Sheet(rows, remarks, prose, name[1] if name else "")


def _rows(body: str, line: int, columns: str) -> dict[str, list[str]]:
    # The columns r@{.}l print one number.
    heads = re.sub(GROUP, "", columns[1:-1].replace("@{.}", ".")).split(".")[:-1]
    points = list(itertools.accumulate(len(re.findall("[a-zA-Z]", head)) for head in heads))
    rows: dict[str, list[str]] = {}
    for row in _split(body, r"(?:\\\\|\\tabularnewline|\\cr\b)\*?(?:\[[-.\d]+\w\w\])?"):
        first = line + row.count("\n", 0, max(row.find("&"), 0))
        line += row.count("\n")
        found = []
        for cell in _split(re.sub(_NOTE, "", row), "&"):
            span = re.search(rf"\\multicolumn\s*\{{?(\d{{1,2}})\}}?\s*{GROUP}", cell)
            text = plain(" ".join((cell.replace(span[0], "") if span else cell).split()) + "{}")
            found += [" ".join(text.split())] * (int(span[1]) if span else 1)
        for at in (point for point in reversed(points) if point < len(found)):
            whole, part = found[at - 1 : at + 1]
            found[at - 1 : at + 1] = [whole if part in ("", whole) else f"{whole}.{part}"]
        rows[_place(first, rows)] = found
    return rows


def _split(text: str, separator: str) -> Iterator[str]:
    """Split outside braces."""
    depth = start = 0
    for token in re.finditer(rf"({separator})|\\.|[{{}}]", text):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if token[1] and depth <= 0:
            yield text[start : token.start()]
            start = token.end()
    yield text[start:]


def _place(line: int, rows: dict[str, list[str]]) -> str:
    return f"Line {line}" + f", row {len(rows) + 1}" * (f"Line {line}" in rows)


def _markdown(text: str) -> Iterator[Sheet]:
    tables, prose = [], list[str]()
    for piped, block in itertools.groupby(enumerate(text.split("\n"), 1), lambda n: "|" in n[1]):
        lines = dict(block)
        if piped and any(map(_RULE.fullmatch, lines.values())):
            tables.append({f"Line {n}": _piped(line) for n, line in lines.items()})
        else:
            prose += map(plain, lines.values())
    for rows in tables:
        yield Sheet(rows, prose) if len(tables) == 1 else Sheet(rows, nearby=prose)


def _piped(line: str) -> list[str]:
    inner = line.strip().removeprefix("> ").removeprefix("|").removesuffix("|")
    found = [" ".join(plain(cell.strip()).split()) for cell in re.split(r"(?<!\\)\|", inner)]
    return [] if _RULE.fullmatch(line) else found


def _html(text: str) -> Iterator[Sheet]:
    def words(part: str) -> str:
        return " ".join(re.sub(r"<[^<>]*>", " ", plain(" ".join(part.split()))).split())

    outside, *parts = re.split(r"(?i)</?table\b[^<>]*>", text)
    prose = [words(part) for part in (outside, *parts[1::2])]
    for table in parts[::2]:
        caption, *lines = re.split(r"(?i)<tr\b[^<>]*>", table)
        rows, hanging = {}, dict[int, range]()
        for number, line in enumerate(lines, start=1):
            row: list[str] = []
            for tag, cell in re.findall(r"(?is)<t[dh]\b([^<>]*)>(.*?)(?=<t[dh]\b|$)", line):
                while number in hanging.get(len(row), ()):
                    row.append("")
                spans = {k.lower(): int(n) for k, n in re.findall(r"(?i)(\w+)span=\W?(\d\d?)", tag)}
                for _ in range(spans.get("col", 1)):
                    hanging[len(row)] = range(number, number + spans.get("row", 1))
                    row.append(words(cell))
            rows[f"Row {number}"] = row
        yield Sheet(rows, [words(caption)], prose)
