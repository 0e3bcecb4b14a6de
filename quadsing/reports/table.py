"""A table of text, for a terminal, the HTML report or a Markdown page."""

import re
from collections.abc import Sequence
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


def escape_markdown(text: object) -> str:
    """Text as one line of Markdown in which nothing but `code` is markup."""
    pieces = re.split(r"(`[^`|]*`)", " ".join(str(text).split()))
    pieces[::2] = [re.sub(r"([\\|<*$])", r"\\\1", piece) for piece in pieces[::2]]
    return "".join(pieces)
