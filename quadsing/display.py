"""A table of text, for a terminal, a notebook, the HTML report or a Markdown page."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

#: An underscore inside a word, and brackets that make no link, are text as they stand.
_MARKUP = re.compile(r"[\\|<*$`~]|(?<![^\W_])_|_(?![^\W_])|&(?=#?\w+;)|(?<=\])[(\[:]|#(?=#*$)")
_OPENS_A_BLOCK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=>|[#+=-]+(?: |$)))")


@dataclass(frozen=True)
class Table:
    """Cells are shown as `str` gives them, and never read as markup."""

    headers: Sequence[str]
    rows: Sequence[Sequence[object]]

    def with_footnotes(self) -> list["Table | str"]:
        """The table with its last column's remarks moved below it, each said once."""
        remarks = list(dict.fromkeys(row[-1] for row in self.rows if row[-1]))
        marks = {remark: f"[{number}]" for number, remark in enumerate(remarks, start=1)}
        width = len(self.headers) - (not marks)
        rows = [[*row[:-1], marks.get(row[-1], "")][:width] for row in self.rows]
        return [Table(self.headers[:width], rows), *(f"{marks[r]} {r}" for r in remarks)]

    def markdown(self) -> str:
        header, *rows = ([*map(escape_markdown, line)] for line in (self.headers, *self.rows))
        lines = [header, ["---"] * len(header), *rows]
        return "".join(f"| {' | '.join(line)} |\n" for line in lines)

    def html(self) -> str:
        body = "".join(f"<tr>{tagged('td', *row)}</tr>" for row in self.rows)
        return f"<table><tr>{tagged('th', *self.headers)}</tr>{body}</table>"


def tagged(tag: str, *texts: object) -> str:
    """Each text, escaped, as an HTML element."""
    return "".join(f"<{tag}>{html.escape(str(text))}</{tag}>" for text in texts)


def fields_as_html(fields: Mapping[str, object]) -> str:
    """A result's named values as a notebook's table, without those that are None or empty."""
    shown = {name: value for name, value in fields.items() if value is not None and value != ""}
    rows = (f"<tr>{tagged('th', name)}{tagged('td', value)}</tr>" for name, value in shown.items())
    return f"<table>{''.join(rows)}</table>"


def escape_markdown(text: object) -> str:
    """Text as one line of Markdown in which nothing but `code` is markup."""
    pieces = re.split(r"((?<!`)`[^`|]+`(?!`))", " ".join(str(text).split()))
    pieces[::2] = [_MARKUP.sub(r"\\\g<0>", piece) for piece in pieces[::2]]
    pieces[0] = _OPENS_A_BLOCK.sub(r"\1\\", pieces[0])
    return "".join(pieces)
