"""The rates that remain after the correction, where there are ladders."""

from collections.abc import Iterator

import chem
import quadsing as qs
from benchmarks.limits.cases import system
from quadsing.display import Table
from quadsing.rates.wording import measured_in_words
from quadsing.rules.corrected import corrected_trapezoid
from quadsing.runtime import store

_LADDER_SIZES = range(3, 7)
_TERMS = ("<KL|IJ> t_KL^AB", "<AK|IC> t_KJ^BC")


def table() -> Table:
    rows = [
        (
            name,
            what,
            f"{r.sizes[0]}³ to {r.sizes[-1]}³",
            f"{r.predicted_rate:g}",
            measured_in_words(r),
        )
        for name, what, r in _records()
    ]
    return Table(("system", "quantity", "meshes", "predicted", "measured"), rows)


def _records() -> Iterator[tuple[str, str, qs.Convergence]]:
    name = "anisotropic model"
    for method in ("mp3", "ccd"):
        yield name, method, _energies(name, method, _LADDER_SIZES)
    for term in _TERMS:
        yield name, term.replace("<", "⟨").replace(">", "⟩"), _term(name, term, [8, 10, 12, 14, 16])


def _energies(name: str, method: str, sizes: range) -> qs.Convergence:
    return chem.convergence(system(name), method, sizes, correction="zeta", twist="balanced")


def _term(name: str, term: str, sizes: list[int]) -> qs.Convergence:
    f = chem.term(system(name), term)
    values = store.cached(
        "benchmark points",
        {"system": system(name).fingerprint, "term": term, "sizes": sizes},
        lambda: {"values": [corrected_trapezoid(f, (m, m, m), order=5).real for m in sizes]},
    )["values"]
    return qs.Convergence.from_values(sizes, values, 5, powers=(5, 7, 9), noise=1e-12)
