"""How often the error bar of `chem.limit` holds, and how tight it is."""

from collections.abc import Iterator

import numpy as np

import chem
from benchmarks.limits.cases import system
from quadsing.display import Table

#: System, methods, axes, the sizes tried, and the size of the reference. No constant of the error
#: model was chosen on these.
HELD_OUT = (
    ("shallow model", ("exchange", "mp2", "rpa"), "xyz", (3, 4, 5), 8),
    ("shallow model", ("mp2", "mp3"), "xy", (3, 4, 5, 6), 10),
    ("H2", ("rpa", "mp2"), "yz", (3, 4, 5), 8),
    ("H2", ("rpa", "ccd"), "z", (3, 4, 6), 16),
)


def table() -> Table:
    rows, everything = [], []
    for name, methods, axes, sizes, finest in HELD_OUT:
        results = list(_errors(name, methods, axes, sizes, finest))
        everything += results
        listed = ", ".join(methods), axes, ", ".join(map(str, sizes))
        rows.append((name, *listed, *_summary(results)))
    rows.append(("all", "", "", "", *_summary(everything)))
    return Table(("system", "methods", "axes", "max_size", "bar holds", "median bar / error"), rows)


def _errors(name, methods, axes, sizes, finest) -> Iterator[tuple[float, float]]:
    for method in methods:
        reference = chem.limit(system(name), method, finest, axes)
        for m in sizes:
            estimate = chem.limit(system(name), method, m, axes)
            yield abs(estimate.value - reference.value), estimate.error


def _summary(results: list[tuple[float, float]]) -> tuple[str, str]:
    errors, bars = np.transpose(results)
    return f"{np.sum(errors <= bars)} of {len(bars)}", f"{np.median(bars / errors):.1f}"
