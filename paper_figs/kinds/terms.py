"""Terms of the anisotropic model on meshes, each point cached."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import chem
import quadsing as qs
from paper_figs.frame import Row, stage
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


def with_reference(
    name: str, sizes: Sequence[int], system: chem.System | None = None, **choices: Any
) -> qs.Convergence:
    """A linear term of rate over 1 gets its integral: its steps alone do not pin such a rate."""
    system, found = system or model(), term_record(name, sizes, system, **choices)
    if name.count("t_") > 1 or not 1 < found.predicted_rate < math.inf:
        return found

    def integral() -> list[Row]:
        best = qs.integrate(chem.term(system, name, **choices), 1e-9)
        return [{"exact": best.value.real, "exact_error": best.error}]

    key = {"integral": name, "system": system.fingerprint, **choices}
    return replace(found, **stage(key, integral)[0])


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
