"""A table of text, for a terminal, a notebook, the HTML report or a Markdown page."""

import html
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass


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
        lines = [self.headers, ["---"] * len(self.headers), *self.rows]
        return "".join(f"| {' | '.join(map(escape_markdown, line))} |\n" for line in lines)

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
    pieces = re.split(r"(`[^`|]*`)", " ".join(str(text).split()))
    pieces[::2] = [re.sub(r"([\\|<*$])", r"\\\1", piece) for piece in pieces[::2]]
    return "".join(pieces)
