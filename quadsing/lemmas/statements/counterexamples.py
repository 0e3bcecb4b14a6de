"""For each hypothesis of a lemma, an integrand or a mesh that lacks it and breaks the bound."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas.catalogue import LEMMAS
from quadsing.lemmas.checks import LemmaCheck
from quadsing.lemmas.factors import Factor
from quadsing.lemmas.statements.measuring import decay, error, errors, sizes_for
from quadsing.lemmas.witnesses import OnePoint, TwoPoints, TwoVariables, Witnessed


def counterexamples(lemma: Witnessed, d: int) -> Iterator[LemmaCheck]:
    for hypothesis, claimed, measured in _CASES[lemma.name](d):
        yield decay(lemma.name, d, f"{hypothesis} dropped", measured, claimed, "broken")
    if lemma.name in ("14", "18", "20"):
        # The one hypothesis that only the proof needs.
        below = errors(lemma.integrand(d, 0.25 - d))
        yield decay(lemma.name, d, "γ ≥ 1 − d dropped: the rate survives", below, 0.25)


#: The hypothesis that is dropped, the rate that the lemma would claim, and the errors.
Cases = Iterator[tuple[str, float, Reals]]


def _lemma_12(d: int) -> Cases:
    yield "periodicity", math.inf, errors(_ramp(d))
    yield "smoothness", math.inf, errors(_one(d, 0.5))


def _lemma_14(d: int) -> Cases:
    yield "periodicity", d + 0.5, errors(_one(d, 0.5) + 30 * _ramp(d))
    yield "smoothness elsewhere", d + 0.5, errors(_one(d, 0.5) + _one(d, -0.5, at=0.5))
    lifted = _one(d, 1.0) + 1
    zeroed = replace(lifted, singularities=[replace(s, value=0) for s in lifted.singularities])
    yield "vanishing at a point of positive order", d + 1, errors(zeroed)
    if d > 1:  # In one dimension the lemma's integrands are bounded, and no node can do harm.
        yield "a node at the point", 1, _near_misses(_one(d, 1 - d))


def _lemma_16(d: int) -> Cases:
    lemma, order = LEMMAS["16"], min(1 - d, -0.75)
    yield "γ ≤ 0", d + 1, errors(lemma.integrand(d, 1.0))
    second = TwoPoints(Factor.standard(d, 0.0), Factor.standard(d, order, 0.5))
    yield "order 0 of f2", d, errors(second.integrand())
    yield "distance from the nodes", d + order, _near_misses(lemma.integrand(d, order))


def _lemma_18(d: int) -> Cases:
    coupled = TwoVariables(Factor.standard(d, 1), Factor.standard(d, 1), Factor.standard(d, 0))
    yield "smoothness off the two sets", d + 1, errors(coupled.integrand())
    if d > 1:
        yield "a node at 0", 1, _near_misses(LEMMAS["18"].integrand(d))


def _lemma_20(d: int) -> Cases:
    strong = TwoVariables(Factor.standard(d, 0), Factor.standard(d, 0), Factor.standard(d, -0.75))
    yield "order 0 of f3", d, errors(strong.integrand())
    yield "min γ ≤ 0", d + 1, errors(LEMMAS["20"].integrand(d, 1.0))
    if d > 1:
        yield "a node at 0", 1, _near_misses(LEMMAS["20"].integrand(d))


_CASES: dict[str, Callable[[int], Cases]] = {
    "12": _lemma_12,
    "14": _lemma_14,
    "16": _lemma_16,
    "18": _lemma_18,
    "20": _lemma_20,
}


def _one(d: int, order: float, at: float = 0.0) -> Integrand:
    return OnePoint(Factor.standard(d, order, at)).integrand()


def _ramp(d: int) -> Integrand:
    return Integrand(lambda x: x[..., 0], d, exact=0.5)


def _near_misses(f: Integrand) -> Reals:
    """The errors on meshes whose nearest node is 1/m steps from the singularity."""
    return np.array([error(f, m, shift=1 / m) for m in sizes_for(f.d)])
