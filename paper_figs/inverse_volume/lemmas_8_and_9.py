"""Lemmas 8 and 9: the amplitude's singularity, and the energy with the exact amplitude."""

import numpy as np

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Figure, Row, Size, rows_of, stage
from paper_figs.frame.checks import bounded_check, rate_check
from paper_figs.kinds.rates import apart, plot_errors
from paper_figs.kinds.terms import model, with_reference
from quadsing.plots.style import panels

CLAIM = """The amplitude of CCD(n) has order 0 at q = 0: it is bounded, and its limit depends on the
direction. That limit is smooth in k_i. With the exact amplitude, the energy errs as Nk^-1."""
DIFFERENCES = """The paper has no figure here. Lemma 8 is measured on the model for n = 1 and 2; the
integrals inside the second iterate are Madelung-corrected sums over 2³, or over 3³ as well at the
paper's size. Lemma 9 is measured for n = 1, on the interpolants of both energy terms at one k_i and
k_j."""

_KI, _KJ = np.array([0.1, 0.2, 0.15]), np.array([-0.2, 0.1, 0.3])
_RAYS = np.array([[0.36, 0.48, 0.8], [0.8, -0.6, 0.0]])
#: One over the distance from q = 0, and one over a step in k_i.
_NEARNESS, _FINENESS = (64, 128, 256, 512, 1024), (10, 14, 20, 28, 40)


def compute(size: Size) -> Data:
    system, rows = model(), []
    for n, m in [(1, 1), (2, 2), (2, 3)][: 3 if size == "paper" else 2]:
        key = {"lemma 8": n, "mesh": m, "system": system.fingerprint}
        rows += stage(key, lambda n=n, m=m: _amplitude(n, m))  # type: ignore[misc]
    sizes = [18, 24, 32, 40, 48, 64] if size == "paper" else [4, 6, 8, 10]
    for part, name in zip(("direct", "exchange"), chem.term_names(), strict=False):
        rows += rows_of(with_reference(name, sizes, kj=(0, 0, 0.5)), energy=part)
    return Data(rows, {"ki": _KI.tolist(), "kj": _KJ.tolist(), "rays": _RAYS.tolist()})


def _amplitude(n: int, mesh: int) -> list[Row]:
    def at(q: np.ndarray, step: float = 0.0) -> np.ndarray:
        """The modulus, since each k_i has phases of its own."""
        ki = _KI + step * _RAYS[0]
        return abs(chem.amplitude(model(), None, ki, _KJ, method=f"ccd({n})", mesh=mesh)(q))

    name = "CCD(1)" if n == 1 else f"CCD(2) on {mesh}³"
    first, second = at(_RAYS[:, None] / np.array(_NEARNESS)[:, None])
    jumps = qs.Convergence.from_values(_NEARNESS, first - second, 0, 0.0, powers=(0, 1, 2))
    rows = [
        r | {"along": x} for r, x in zip(rows_of(jumps, jump=name), first.tolist(), strict=True)
    ]
    if mesh < 3:
        q, middle = 1e-6 * _RAYS[0], at(1e-6 * _RAYS[0])
        bends = [at(q, 1 / m) - 2 * middle + at(q, -1 / m) for m in _FINENESS]
        rows += rows_of(qs.Convergence.from_values(_FINENESS, bends, 2, 0.0), bend=name)
    return rows


def check(data: Data) -> Checks:
    for name, rows in data.by("jump").items():
        yield bounded_check(f"Lemma 8, {name}: the amplitude", rows["m"], rows["along"])
        yield rate_check(f"Lemma 8, {name}: two rays differ as |q|^0", rows.convergence())
    for name, record in data.records("bend").items():
        yield rate_check(f"Lemma 8, {name}: second differences in k_i fall as h²", record)
    for name, record in data.records("energy").items():
        yield rate_check(f"Lemma 9, {name} term", record)


def draw(data: Data) -> Figure:
    figure, (ax, *others) = panels(1, 3)
    for n, (name, rows) in enumerate(data.by("jump").items()):
        ax.semilogx(1 / rows["m"], rows["along"], label=name, **apart(n))
        ax.semilogx(1 / rows["m"], rows["along"] - rows["value"], **apart(n, linestyle=":"))
    ax.set(title="Lemma 8: two rays, one dotted", xlabel="|q| (fractional)", ylabel="|amplitude|")
    ax.legend(loc="center", bbox_to_anchor=(0.5, 0.75), fontsize="small")
    for other, (name, record) in zip(others, data.records("energy").items(), strict=True):
        plot_errors(other, {"measured": record}, f"Lemma 9: {name} term", " (Ha)")
    return figure
