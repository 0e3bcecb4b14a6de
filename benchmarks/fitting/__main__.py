"""`python -m benchmarks.fitting [PART...]`: measure, and rewrite the tables of docs/fitting.md."""

import sys

from benchmarks.fitting import diamond, errors
from benchmarks.limits.__main__ import publish
from quadsing.errors import choose
from quadsing.runtime import store

PARTS = {
    "published": diamond.published,
    "limits": diamond.limits,
    "scaling": diamond.scaling,
    "peer": diamond.peer,
    "rivals": errors.rivals,
    "coverage": errors.coverage,
}

if __name__ == "__main__":
    for part in [choose("part", name, PARTS) for name in sys.argv[1:]] or PARTS:
        with store.empty():
            publish(part, PARTS[part](), "fitting.md")
