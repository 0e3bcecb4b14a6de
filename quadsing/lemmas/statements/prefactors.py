"""The lemmas with their prefactors: error / (H m^-rate) is bounded over a family and over m."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quadsing.lemmas.checks import LemmaCheck, standard_orders
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.statements.measuring import decay, error, sizes_of
from quadsing.lemmas.witnesses import Witnessed


def prefactor_checks(lemma: Witnessed, d: int) -> Iterator[LemmaCheck]:
    """The largest error / H over random members still decays at the lemma's rate."""
    # In two variables of three axes each, one H would take derivatives of order 8 in six axes.
    paired = lemma.free_orders == 2
    if paired and d > 2:
        return
    random, sizes = np.random.default_rng(d), sizes_of(lemma, d)
    for order in standard_orders(lemma, d)[: 1 if paired else None]:
        orders = [*lemma.orders(d, order), 0.0]
        ratios = []
        for _ in range(3 if paired else 6):
            parts = zip(orders, lemma.places, strict=False)
            witness = lemma.family(*(_random_factor(random, d, *part) for part in parts))
            f, bound = witness.integrand(), lemma.prefactor(witness.factors)
            ratios.append([error(f, m) / bound for m in sizes])
        # Lemma 12 holds for every power l, each with the H of level l.
        rate = lemma.rate(d, order) if lemma.free_orders else lemma.level(d, ())
        worst = np.max(ratios, axis=0)
        label = f"largest error / H among {len(ratios)}"
        check = decay(lemma.name, d, label, worst, rate, "bound", sizes)
        constant = max(ratio * math.pow(m, rate) for ratio, m in zip(worst, sizes, strict=True))
        yield replace(check, constant=constant)


def _random_factor(random: np.random.Generator, d: int, order: float, at: float) -> Factor:
    weights, heights, phases = random.uniform([0.8, 0, -3], [1.8, 0.5, 3], (d, 3)).T.tolist()
    even, odd = random.uniform(-0.5, 1, 2).tolist()
    ripple = Ripple(tuple(heights), tuple(phases))
    return Factor(order, (at,) * d, tuple(weights), ripple, even, odd)
