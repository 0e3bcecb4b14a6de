"""Property tests for integrands: Hypothesis strategies for each lemma's class, and `assert_rate`.

@given(integrands("14", dims=[2, 3]))
def test_lemma_14(f):
    assert_rate(f)
"""

from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.witnesses import OnePoint, Smooth, TwoPoints, TwoVariables
from quadsing.testing.assertions import assert_rate
from quadsing.testing.strategies import integrands, lattices, witnesses

# The classes are those that the code of a counter-example names.
__all__ = [
    "Factor",
    "OnePoint",
    "Ripple",
    "Smooth",
    "TwoPoints",
    "TwoVariables",
    "assert_rate",
    "integrands",
    "lattices",
    "witnesses",
]
