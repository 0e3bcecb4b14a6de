import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import strategies as st

import quadsing as qs
from quadsing.testing import Point, Wave, between, falsify, points

ORDERS = points(between(-0.5, 2))


def bound(f):
    return f.d + f.orders[0]


def fails_when_run(found, match=None):
    assert found.verdict == "refuted"
    with pytest.raises(AssertionError, match=match):
        exec(found.counterexample, {})


def sine(order, **options):
    """|sin πx|^order in NumPy. Its rate is 1 + order (Navot)."""
    point = [qs.Singularity(0, order)]
    return qs.Integrand(lambda x: abs(np.sin(np.pi * x[..., 0])) ** order, 1, point, **options)


@pytest.mark.parametrize(
    ("excess", "verdict", "attained"),
    [(0, "supported", True), (-0.25, "supported", False), (0.1, "refuted", None)],
)
def test_a_rate_from_both_sides(excess, verdict, attained):
    found = falsify(ORDERS, lambda f: bound(f) + excess, examples=8, dims=[1, 2])
    assert (found.verdict, found.attained) == (verdict, attained)
    assert (found.counterexample is None) == (verdict == "supported")


def test_a_counterexample_is_shrunk_to_code_that_runs():
    found = falsify(points(between(-0.75, 2), at=between(-0.5, 0.5)), 1, dims=[1], seed=1)
    assert "f = Point(-0.5).integrand(1)" in found.counterexample
    fails_when_run(found, "slower")


@pytest.mark.slow
def test_the_printed_lemma_20_fails_for_positive_orders():
    found = falsify(qs.lemma("20").without("min γ ≤ 0"), dims=[1], prefactor=False)
    assert min(found.simplest.f.orders[:2]) > 0
    fails_when_run(found, "slower")
    assert falsify(qs.lemma("20"), examples=5, dims=[1]).verdict == "supported"


def test_a_missing_logarithm_refutes():
    # Σ log sin(πn/m) = log(2m) − m log 2, so the error is log(2m) / m.
    logarithm = Point(0, logarithm=True)
    fails_when_run(falsify(logarithm, 1, dims=[1]), "the constant grows")
    allowed = qs.Lemma("log", "log |x| at a node", logarithm, 1, dims=[1], logarithm=True)
    assert falsify(allowed).verdict == "supported"


def test_a_claimed_constant():
    # The function 1 with its node zeroed has the error 1 / m, and H = 1.
    def found(constant):
        return falsify(qs.Lemma("C", (), 3 * Point(0), 1, dims=[1], level=2, constant=constant))

    assert (found(1.01).verdict, found(1.01).constant) == ("supported", pytest.approx(1))
    fails_when_run(found(0.99))


def test_meshes_are_part_of_the_claim():
    # Half a step off the nodes, 1 needs no puncture and has no error to measure.
    found = falsify(qs.Lemma("off", (), Point(0), 2, dims=[1], shift=0.5))
    assert (found.verdict, found.counts) == ("undecided", {"at rounding": 1})
    given = qs.Lemma("on", (), Point(0.5), 2, dims=[1], sizes=[16, 32, 64, 128], shift=0.5)
    assert "sizes=[16, 32, 64, 128], shift=0.5" in falsify(given).counterexample


def test_plain_functions_from_an_iterable_or_a_strategy():
    endless = (sine(0.25 * n, traceable=False) for n in itertools.count(1))
    assert falsify(endless, bound, examples=3).verdict == "supported"
    fails_when_run(falsify([sine(1.5), sine(0.5)], 2), "slower")
    found = falsify(st.integers(0, 40).map(lambda n: sine(1.5 - n / 20)), 1.2, examples=20)
    assert found.simplest.f.orders[0] > 0  # shrunk from any negative order
    fails_when_run(found, "slower")


@pytest.mark.slow
def test_other_integrands_are_written_as_code_too():
    formula = qs.Integrand.from_expression("abs(sin(pi*x))^0.5", 1, [qs.Singularity(0, 0.5)])
    witness = qs.lemma("14").integrand(1, 0.5)
    changed = replace(witness, singularities=[qs.Singularity(0, 0.5, offset=True)])
    for f, words in (formula, "from_expression("), (witness, "OnePoint("), (changed, "pickle"):
        found = falsify([f], 1.75)
        assert words in found.counterexample
        fails_when_run(found, "slower")


def test_too_few_meshes_decide_nothing():
    peak = qs.Integrand(lambda x: 1 / (1.001 - np.cos(2 * np.pi * x[..., 0])), 1)
    found = falsify(qs.Lemma("peak", (), [peak], 2, sizes=[2, 3, 4]))
    assert (found.verdict, found.counterexample) == ("undecided", None)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        (lambda: falsify(ORDERS), "no claim"),
        (lambda: falsify(ORDERS, math.nan), "claims no convergence"),
        (lambda: falsify(ORDERS, lambda f: None), "claims no convergence"),
        (lambda: falsify([], 1), "holds no integrand"),
        (lambda: falsify(st.nothing(), 1), "holds no integrand"),
        (lambda: falsify([np.sin], 1), "Wrap it"),
        (lambda: falsify(np.sin, 1), "no class of integrands"),
        (lambda: falsify(Point(-1), 1), "not integrable"),
        (lambda: falsify([sine(0.5, exact=0.7)], 1.5), "Correct `exact`"),
        (
            lambda: falsify(qs.Lemma("x", {"never": lambda f: False}, Wave(), 1), None, 2),
            "holds no",
        ),
        (lambda: falsify(qs.Lemma("x", (), Point(0), 1, prefactor=lambda f: 0)), "prefactor is 0"),
        (lambda: qs.Lemma("x", (), ORDERS, 1, sizes=[4, 8]), "cannot show a rate"),
        (lambda: qs.Lemma("x", ORDERS, 1, 1), "are not words"),
        (lambda: qs.lemma("20").without("0 is a node"), "has no condition"),
    ],
)
def test_a_claim_that_cannot_be_tested(claim, words):
    with pytest.raises(qs.QuadsingError, match=words):
        claim()


def test_a_member_with_a_wrong_order_has_no_prefactor():
    f = replace(Point(-0.5).integrand(1).factors[0], singularities=[qs.Singularity(0, 0)])
    with pytest.warns(qs.QuadsingWarning), pytest.raises(qs.QuadsingError, match="is inf"):
        falsify(qs.Lemma("x", (), [f], 0.25, level=2))
