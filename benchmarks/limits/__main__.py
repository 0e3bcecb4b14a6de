"""Measure, and rewrite the tables of docs/thermodynamic-limit.md."""

import re
import sys
from pathlib import Path

from benchmarks.limits import coverage, rates
from quadsing.display import Table
from quadsing.errors import choose
from quadsing.runtime.files import write_text

DOCS = Path(__file__).parents[2] / "docs"


def publish(name: str, table: Table, document: str = "thermodynamic-limit.md") -> None:
    page = DOCS / document
    between = f"(?s)(?<=<!-- {name}: start -->).*(?=<!-- {name}: end -->)"
    text = page.read_text(encoding="utf-8")
    write_text(page, re.sub(between, lambda _: f"\n\n{table.markdown()}\n", text))
    print(table.markdown())


PARTS = {"rates": rates.table, "coverage": coverage.table}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        publish(part, PARTS[choose("part", part, PARTS)]())
