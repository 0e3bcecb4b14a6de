"""The lemmas with their prefactors: error / (H m^-rate) is bounded over a family and over m."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quadsing.lemmas.checks import LemmaCheck, standard_orders
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.statements.measuring import decay, error, sizes_of
from quadsing.lemmas.witnesses import Witnessed

_MEMBERS = 6


def prefactor_checks(lemma: Witnessed, d: int) -> Iterator[LemmaCheck]:
    """The largest error / H over random members still decays at the lemma's rate.

    Each H belongs to one factor, which is a function of d coordinates: of x1, x2 or x2 ± x1.
    """
    random, sizes = np.random.default_rng(d), sizes_of(lemma, d)
    for order in standard_orders(lemma, d):
        orders = [*lemma.orders(d, order), 0.0]
        ratios = []
        for _ in range(_MEMBERS):
            parts = zip(orders, lemma.places, strict=False)
            f = lemma.family(*(_random_factor(random, d, *part) for part in parts)).integrand()
            bound = lemma.prefactor(f)
            ratios.append([error(f, m) / bound for m in sizes])
        # Lemma 12 holds for every power l, each with the H of level l.
        rate = lemma.rate(d, order) if lemma.free_orders else d + 1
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
