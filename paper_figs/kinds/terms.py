"""Terms of the anisotropic model on meshes, each point cached."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import chem
import quadsing as qs
from chem.integrands.constants import leading_constant
from chem.integrands.double_sums import quadratic_terms
from chem.integrands.row_sums import row_sums
from paper_figs.frame import Row, stage
from quadsing.arrays import Reals
from quadsing.lemmas.classification import classify
from quadsing.rates.fits import leading_power_limit
from quadsing.runtime.progress import track


def model() -> chem.System:
    """That of the coupled-cluster paper, with its 16³ plane waves."""
    return chem.preset("model-anisotropic")


def number(key: dict[str, Any], compute: Callable[[], float]) -> float:
    """A stage that is one number."""
    return float(stage(key, lambda: [{"value": compute()}])[0]["value"])


def term_record(
    name: str, sizes: Sequence[int], system: chem.System | None = None, **choices: Any
) -> qs.Convergence:
    system = system or model()
    key = {"term": name, "system": system.fingerprint, **choices}
    f = chem.term(system, name, **choices)
    if f.variables == 1:
        return record(f, key, sizes, 1e-9)
    # Only double sums are compressed.
    if choices:
        return record(f, key, sizes, system.noise)
    return _judged(f, sizes, [_quadratic_terms(system, m)[name] for m in sizes], system.noise)


def _quadratic_terms(system: chem.System, m: int) -> Row:
    key = {"quadratic terms": system.fingerprint, "m": m}
    return stage(key, lambda: [quadratic_terms(system, m)])[0]


def with_reference(
    name: str, sizes: Sequence[int], system: chem.System | None = None, **choices: Any
) -> qs.Convergence:
    """A singular term with its limit, since its steps alone do not pin a rate of 3.

    That of a linear term is its integral. A quadratic term gets its predicted constant.
    """
    system = system or model()
    key = {"system": system.fingerprint, **choices}
    found, f = term_record(name, sizes, system, **choices), chem.term(system, name, **choices)
    if math.isinf(found.predicted_rate):
        return found
    if f.variables == 1:
        return with_integral(found, f, key | {"integral": name})
    return with_constant(found, number(key | {"constant": name}, partial(leading_constant, f)))


def with_integral(found: qs.Convergence, f: qs.Integrand, key: dict[str, Any]) -> qs.Convergence:
    def integral() -> list[dict[str, float]]:
        best = qs.integrate(f, 1e-9)
        return [{"exact": best.value.real, "exact_error": best.error}]

    return replace(found, **stage(key, integral)[0])


def with_constant(found: qs.Convergence, constant: float) -> qs.Convergence:
    """Against the limit of the values less constant / m³, whose error falls as m^-5.

    As in `chem.convergence`, their distance from it bounds the smooth part of the error.
    """
    corrected = np.array(found.values) - constant / np.array(found.sizes) ** 3
    limit = leading_power_limit(found.sizes, corrected.tolist(), 5, found.noise)
    known = {"series": ((3.0, constant),), "smooth": tuple(abs(corrected - limit.value).tolist())}
    return replace(found, exact=limit.value, exact_error=limit.error, **known)  # type: ignore[arg-type]


def record(
    f: qs.Integrand, key: dict[str, Any], sizes: Sequence[int], noise: float
) -> qs.Convergence:
    def rule(m: int) -> float:
        return qs.trapezoid(f, qs.Mesh((m, m, m))).real

    values = [number(key | {"m": m}, partial(rule, m)) for m in track(sizes, f.name)]
    return _judged(f, sizes, values, noise)


def _judged(
    f: qs.Integrand, sizes: Sequence[int], values: Sequence[float], noise: float
) -> qs.Convergence:
    theory = classify(f)
    return qs.Convergence.from_values(
        sizes, values, theory.rate, powers=theory.powers, label=f.name, noise=noise * abs(values[0])
    )


def band_edges() -> tuple[Reals, Reals]:
    """Where the model's occupied band is highest, and where its virtual band is lowest."""
    corners = qs.Mesh((2, 2, 2)).points
    occupied, virtual = model().bands(corners)[0].T  # type: ignore[attr-defined]
    return corners[occupied.argmax()], corners[virtual.argmin()]


def gains(m: int, k: ArrayLike, q: ArrayLike) -> Row:
    """The model's `row_sums`."""
    key = {"row sums": model().fingerprint, "m": m, "at": np.array([k, q], float).tolist()}
    return stage(key, lambda: [row_sums(model(), m, k, q)._asdict()])[0]


def typeset(name: str) -> str:
    """A term's name as Matplotlib's mathematics."""
    factors = [
        rf"\langle {factor[1:-1]}\rangle"
        if factor.startswith("<")
        else rf"t_{{{factor[2:4]}}}^{{{factor[5:]}}}"
        for factor in name.split()
    ]
    return "$" + r"\,".join(factors) + "$"


def bracketed(name: str) -> str:
    """A term's name as text."""
    return name.replace("<", "⟨").replace(">", "⟩")
