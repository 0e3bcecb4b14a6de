"""Property tests for integrands: pieces and strategies for classes, `assert_rate` and `falsify`.

@given(integrands("14", dims=[2, 3]))
def test_lemma_14(f):
    assert_rate(f)
"""

from quadsing.lemmas.factors import Factor, Ripple, Smooth
from quadsing.lemmas.pieces import Direction, Peak, Point, Wave, Zero, points
from quadsing.lemmas.ranges import between
from quadsing.lemmas.witnesses import OnePoint, TwoPoints, TwoVariables
from quadsing.testing.assertions import assert_rate
from quadsing.testing.search import falsify
from quadsing.testing.strategies import integrands, lattices, witnesses

__all__ = [
    "Direction",
    "Factor",
    "OnePoint",
    "Peak",
    "Point",
    "Ripple",
    "Smooth",
    "TwoPoints",
    "TwoVariables",
    "Wave",
    "Zero",
    "assert_rate",
    "between",
    "falsify",
    "integrands",
    "lattices",
    "points",
    "witnesses",
]
