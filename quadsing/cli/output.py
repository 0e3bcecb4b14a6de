"""What a sub-command returns, and how it is printed."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass

from quadsing.display import Table
from quadsing.reports.documents import to_json


@dataclass(frozen=True)
class Output:
    """One result in two forms: `document` for `--json`, and `text` for people.

    `failed` makes the command exit with 1: a check ran, and its answer was no.
    """

    document: object
    text: Sequence[str | Table]
    failed: bool = False

    def print(self, as_json: bool) -> None:
        for block in [to_json(self.document).rstrip()] if as_json else self.text:
            print(_drawn(block) if isinstance(block, Table) else block)


def _drawn(table: Table) -> str:
    import rich.box
    import rich.console
    import rich.table

    # In a file or a pipe a row stays on one line, for grep.
    width = None if sys.stdout.isatty() else 10_000
    console = rich.console.Console(markup=False, emoji=False, highlight=False, width=width)
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in table.headers:
        grid.add_column(header, overflow="fold")
    for row in table.rows:
        grid.add_row(*map(str, row))
    with console.capture() as drawn:
        console.print(grid)
    return "\n".join(line.rstrip() for line in drawn.get().splitlines())
