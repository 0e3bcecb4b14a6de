"""Uniformity in a parameter, values at the puncture, and points off the mesh or close together.

Xing and Lin, *Finite-size effects in periodic coupled cluster*, Remarks 13, 15, 17, 19 and 21,
and the closing sentences of Lemmas 14 to 20.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quadsing.lemmas.catalogue import LEMMAS
from quadsing.lemmas.checks import LemmaCheck
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.statements.measuring import decay, error, errors, sizes_for, sizes_of
from quadsing.lemmas.witnesses import Witnessed
from quadsing.rules.punctured import trapezoid


def uniformity(lemma: Witnessed, d: int) -> Iterator[LemmaCheck]:
    """The largest error over a smooth parameter y decays at the lemma's rate."""
    orders = [*lemma.orders(d, None), 0.0]
    sizes = sizes_of(lemma, d)
    by_y = []
    for y in np.arange(6) / 6:
        parts = zip(orders, lemma.places, strict=False)
        f = lemma.family(*(_varied(Factor.standard(d, *part), y) for part in parts)).integrand()
        by_y.append([error(f, m) for m in sizes])
    remark, worst = str(int(lemma.name) + 1), np.max(by_y, axis=0)
    yield decay(remark, d, "largest error over a parameter", worst, lemma.rate(d), sizes=sizes)


def value_at_puncture(lemma: Witnessed, d: int) -> Iterator[LemmaCheck]:
    """Taking 1 in place of 0 at the singular nodes changes the rule by O(m^-d)."""
    if lemma.free_orders and (lemma.free_orders < 2 or d < 3):
        f = replace(lemma.integrand(d), by_form={})
        ones = replace(f, singularities=[replace(s, value=1.0) for s in f.singularities])
        sizes = sizes_for(f.dim)
        changes = [abs(trapezoid(ones, (m,) * d) - trapezoid(f, (m,) * d)) for m in sizes]
        yield decay(lemma.name, d, "change from 1 at the singular nodes", changes, d, sizes=sizes)


def placement(d: int) -> Iterator[LemmaCheck]:
    """Lemma 16 with its points between the nodes, and as they close in on each other."""
    lemma, order = LEMMAS["16"], min(1 - d, -0.5)
    for shift in 0.5, 0.3:
        off_mesh = errors(lemma.integrand(d, order), shift)
        yield decay("16", d, f"points {shift} steps off the mesh", off_mesh, d + order)
    for power, label in (1, "points one step apart"), (2, "points 1/m steps apart"):
        points = [[np.zeros(d), np.eye(d)[0] / m**power] for m in sizes_for(d)[:5]]
        closing = [
            error(lemma.integrand(d, order, at), m)
            for at, m in zip(points, sizes_for(d), strict=False)
        ]
        yield decay("16", d, label, closing, d + order, sizes=sizes_for(d)[:5])


def _varied(factor: Factor, y: float) -> Factor:
    """The factor as a smooth periodic function of y."""
    angle = 2 * np.pi * y
    return replace(
        factor,
        weights=tuple(w * (1.3 + 0.3 * np.cos(angle + w)) for w in factor.weights),
        ripple=Ripple(factor.ripple.heights, tuple(np.add(factor.ripple.phases, angle))),
        even=factor.even * np.sin(angle),
    )
