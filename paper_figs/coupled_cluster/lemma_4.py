"""Lemma 4: the orders of ERIs and of the amplitude at q = 0."""

import numpy as np

import chem
import quadsing as qs
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size
from quadsing.plots.style import GUIDE, panels, series

CLAIM = """An ERI has order −2, −1 or 0 at q = 0, as both, one or neither of its pairs of bands
match. The amplitude has order 0."""
DIFFERENCES = """The paper proves this for CCD(n). It is measured here on the model for CCD(1), and
with the other paper's Lemma 8 for CCD(2). Derivatives are those of the interpolants; the values
drawn are the orbitals' own, and their slope is fitted at the three smallest |q|."""

_DIRECTION = np.array([0.36, 0.48, 0.8])


def compute(size: Size) -> Data:
    system = chem.preset("model-anisotropic")
    k = (0.1, 0.2, 0.15), (-0.2, 0.1, 0.3)
    integrands = {
        "⟨ij|ij⟩": chem.eri(system, (0, 0, 0, 0), *k),
        "⟨ij|ib⟩": chem.eri(system, (0, 0, 0, 1), *k),
        "⟨ij|ab⟩": chem.eri(system, (0, 0, 1, 1), *k),
        "amplitude": chem.amplitude(system, None, *k),
    }
    radii = np.geomspace(1e-3, 0.3, 12)
    rows: list[Row] = []
    for name, f in integrands.items():
        # Before `measure_order` makes the interpolant, on which the declared zeros are imposed.
        values = abs(f(radii[:, None] * _DIRECTION))
        orders = {
            "declared": f.singularities[0].order,
            "order": float(qs.measure_order(f, (0, 0, 0))),
        }
        rows += [
            {"function": name, "radius": r, "modulus": v, **orders}
            for r, v in zip(radii.tolist(), values.tolist(), strict=True)
        ]
    return Data(rows, {"k": k, "direction": _DIRECTION.tolist()})


def check(data: Data) -> Checks:
    for (name, rows), stated in zip(data.by("function").items(), (-2, -1, 0, 0), strict=True):
        declared, order = rows["declared"][0], rows["order"][0]
        slope = np.polyfit(np.log(rows["radius"][:3]), np.log(rows["modulus"][:3]), 1)[0]
        holds = bool(declared == stated and max(abs(order - stated), abs(slope - stated)) < 0.05)
        found = "{:.3f} from derivatives, {:.3f} from values".format(
            *np.round([order, slope], 3) + 0
        )
        yield Check(f"{name} has order {stated}", holds, found)


def draw(data: Data) -> Figure:
    figure, (ax,) = panels()
    for n, (name, rows) in enumerate(data.by("function").items()):
        label = f"{name}: order {round(rows['order'][0], 2) + 0:.2f}"
        ax.loglog(rows["radius"], rows["modulus"], label=label, **series(n))
        guide = 2 * rows["modulus"][0] * (rows["radius"] / rows["radius"][0]) ** rows["declared"]
        ax.loglog(rows["radius"][:6], guide[:6], label="predicted" * (n == 3), **GUIDE)
    ax.set(xlabel="|q| along one direction (fractional)", ylabel="modulus")
    ax.legend()
    return figure
