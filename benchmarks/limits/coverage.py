"""How often the error bar of `chem.limit` holds, and how tight it is."""

from collections.abc import Iterator

import numpy as np

import chem
import quadsing as qs
from benchmarks.limits.cases import system
from quadsing.display import Table

#: System, methods, axes, the sizes tried, and the size of the reference.
CASES = (
    ("anisotropic model", ("exchange", "mp2", "rpa"), "xyz", (3, 4, 5, 6), 9),
    ("anisotropic model", ("mp3", "ccd"), "xyz", (3, 4), 6),
    ("anisotropic model", ("rpa-sosex", "ccd(2)"), "yz", (3, 4, 6), 10),
    ("anisotropic model", ("mp2", "ccd"), "z", (3, 5, 8), 24),
    ("monoclinic model", ("exchange", "mp2", "rpa"), "xyz", (3, 4, 5, 6), 9),
    ("isotropic model", ("rpa",), "xyz", (3, 4, 5), 8),
    ("H2", ("exchange", "mp2"), "xyz", (3, 4, 5), 7),
    ("H2, Hartree–Fock on each mesh", ("mp2", "ccd(2)"), "xyz", (2, 3, 4), 6),
)
#: The constants of the error model were chosen on the cases above, and not on these.
HELD_OUT = (
    ("shallow model", ("exchange", "mp2", "rpa"), "xyz", (3, 4, 5), 8),
    ("shallow model", ("mp2", "mp3"), "xy", (3, 4, 5, 6), 10),
    ("H2", ("rpa", "mp2"), "yz", (3, 4, 5), 8),
    ("H2", ("rpa", "ccd"), "z", (3, 4, 6), 16),
)


def table() -> Table:
    rows = []
    for title, cases in (("all of the above", CASES), ("the last four, held out", HELD_OUT)):
        everything = []
        for name, methods, axes, sizes, finest in cases:
            results = list(_errors(name, methods, axes, sizes, finest))
            everything += results
            listed = ", ".join(methods), axes, ", ".join(map(str, sizes))
            rows.append((name, *listed, *_summary(results)))
        rows.append((title, "", "", "", *_summary(everything)))
    return Table(("system", "methods", "axes", "max_size", "bar holds", "median bar / error"), rows)


def _errors(name, methods, axes, sizes, finest) -> Iterator[tuple[float, float]]:
    for method in methods:
        reference = _reference(name, method, axes, finest)
        for m in sizes:
            estimate = chem.limit(system(name), method, m, axes)
            yield abs(estimate.value - reference.value), estimate.error


def _reference(name: str, method: str, axes: str, m: int) -> qs.Estimate:
    if system(name).punctured_exchange:
        # The plain energies up to 6³, which owe nothing to the correction.
        return chem.convergence(system(name), method, range(m - 2, m + 1), axes).limit
    return chem.limit(system(name), method, m, axes)


def _summary(results: list[tuple[float, float]]) -> tuple[str, str]:
    errors, bars = np.transpose(results)
    return f"{np.sum(errors <= bars)} of {len(bars)}", f"{np.median(bars / errors):.1f}"
