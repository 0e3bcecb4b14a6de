"""`python -m benchmarks.fitting [PART...]`: measure, and rewrite the tables of docs/fitting.md."""

import sys

from benchmarks.fitting import diamond, errors, peers, profile
from benchmarks.limits.__main__ import publish
from quadsing.errors import choose

PARTS = {
    "published": diamond.published,
    "exact": peers.exact,
    "ladders": errors.ladders,
    "limits": diamond.limits,
    "scaling": diamond.scaling,
    "share": profile.share,
    "peer": peers.peer,
    "rates": errors.rates,
    "rivals": errors.rivals,
    "coverage": errors.coverage,
}

if __name__ == "__main__":
    for part in [choose("part", name, PARTS) for name in sys.argv[1:]] or PARTS:
        publish(part, PARTS[part](), "fitting.md")
