"""Lemma 14 on ERIs and the amplitude: the chain from derivative bounds to the error."""

import math
import warnings
from dataclasses import replace

import chem
import quadsing as qs
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size, stage
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.terms import model
from quadsing.plots.style import GUIDE, panels, series

#: The lemma names no C. This is a round number above the largest one of these four functions.
CONSTANT = 0.05

CLAIM = f"""For ERIs of order γ = −2, −1 and 0, and for the amplitude, H^4 is finite at that order
and infinite at γ + 1. The error of the punctured rule is then at most C H m^-(3+γ) on every mesh,
with C = {CONSTANT:g} in fractional coordinates."""
DIFFERENCES = """The paper has no figure for this. It is measured on the model's interpolants, with
k1 = (0.1, 0.2, 0.15) and k2 = (−0.2, 0.1, 0.3), and with the singular node set to 0."""

_K = (0.1, 0.2, 0.15), (-0.2, 0.1, 0.3)
_BANDS = {"⟨ij|ij⟩": (0, 0, 0, 0), "⟨ij|ib⟩": (0, 0, 0, 1), "⟨ij|ab⟩": (0, 0, 1, 1), "t": None}


def compute(size: Size) -> Data:
    system, rows = model(), []
    for name, bands in list(_BANDS.items())[: None if size == "paper" else 1]:
        f = chem.eri(system, bands, *_K) if bands else chem.amplitude(system, None, *_K)
        key = {"lemma 14": name, "system": system.fingerprint, "k": _K}
        rows += stage(key, lambda name=name, f=f: _chain(name, f))  # type: ignore[misc]
    return Data(rows, {"k": _K})


def _chain(name: str, given: qs.Integrand) -> list[Row]:
    [point] = given.singularities
    # As in the lemma: the unit cube, and a node that is set to 0.
    f = qs.Integrand(given.function, 3, [replace(point, value=0)])
    higher = replace(f, singularities=[replace(point, order=point.order + 1, value=0)])
    with warnings.catch_warnings(action="ignore", category=qs.QuadsingWarning):
        diverges = math.isinf(qs.derivative_bound(higher, 4))
    bound = float(qs.derivative_bound(f, 4))
    mean = qs.integrate(f, 1e-9 * bound)
    own = {"function": name, "order": point.order, "H": bound, "diverges": diverges}
    return [
        own | {"m": m, "error": qs.trapezoid(f, (m, m, m)) - mean.value, "doubt": mean.error}
        for m in range(4, 33)
    ]


def _constants(rows: Data) -> list[float]:
    scale = rows["m"] ** (3.0 + rows["order"]) / rows["H"]
    return list((abs(rows["error"]) + rows["doubt"]) * scale)


def check(data: Data) -> Checks:
    for name, rows in data.by("function").items():
        order, bound, constants = rows["order"][0], rows["H"][0], _constants(rows)
        holds = bool(math.isfinite(bound) and rows["diverges"][0])
        statement = f"{name}: H^4 is finite at order {order:g} and infinite at {order + 1:g}"
        yield Check(statement, holds, f"H^4 = {bound:.4g}")
        statement = f"{name}: error ≤ {CONSTANT:g} H m^-{3 + order:g} from 4³ to 32³"
        evidence = f"C ≤ {max(constants):.2g}, and {constants[-1]:.2g} on the finest mesh"
        yield Check(statement, bool(max(constants) <= CONSTANT), evidence)
        errors = qs.Convergence.from_values(
            rows["m"][4::4], rows["error"][4::4], 3 + order, 0.0, noise=rows["doubt"][0]
        )
        yield rate_check(f"{name}: C does not grow", errors, or_faster=True)


def draw(data: Data) -> Figure:
    figure, (ax,) = panels()
    for n, (name, rows) in enumerate(data.by("function").items()):
        label = f"{name}: γ = {rows['order'][0]:g}, H = {rows['H'][0]:.3g}"
        ax.semilogy(rows["m"], _constants(rows), label=label, **series(n))
    ax.set(xlabel="points per axis $m$", ylabel=r"|error| / ($H^4\, m^{-(3+\gamma)}$)")
    ax.axhline(CONSTANT, label=f"C = {CONSTANT:g}", **GUIDE)
    ax.legend()
    return figure
