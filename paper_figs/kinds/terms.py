"""Terms of the anisotropic model on meshes, each point cached."""

from collections.abc import Sequence
from typing import Any

import chem
import quadsing as qs
from paper_figs.frame import stage
from quadsing.lemmas.classification import classify
from quadsing.runtime.progress import track


def model() -> chem.System:
    return chem.preset("model-anisotropic")


def term_record(
    name: str, sizes: Sequence[int], system: chem.System | None = None, **choices: Any
) -> qs.Convergence:
    system = system or model()
    key = {"term": name, "system": system.fingerprint, **choices}
    f = chem.term(system, name, **choices)
    # Only double sums are compressed.
    return record(f, key, sizes, system.noise if f.variables == 2 else 1e-9)


def record(
    f: qs.Integrand, key: dict[str, Any], sizes: Sequence[int], noise: float
) -> qs.Convergence:
    def value(m: int) -> float:
        rows = stage(key | {"m": m}, lambda: [{"value": qs.trapezoid(f, qs.Mesh((m, m, m))).real}])
        return float(rows[0]["value"])

    values, theory = [value(m) for m in track(sizes, f.name)], classify(f)
    return qs.Convergence.from_values(
        sizes, values, theory.rate, powers=theory.powers, label=f.name, noise=noise * abs(values[0])
    )


def typeset(name: str) -> str:
    """A term's name as Matplotlib's mathematics."""
    factors = [
        rf"\langle {factor[1:-1]}\rangle"
        if factor.startswith("<")
        else rf"t_{{{factor[2:4]}}}^{{{factor[5:]}}}"
        for factor in name.split()
    ]
    return "$" + r"\,".join(factors) + "$"
