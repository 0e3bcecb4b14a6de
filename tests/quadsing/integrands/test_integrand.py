import math

import numpy as np
import pytest

import quadsing as qs
from quadsing.integrands.classes import SingularityClass
from quadsing.lemmas.classification import classify

S = qs.Singularity


def power(order, at=0.0):
    """|sin π(x − at)|^order, whose mean is a beta function."""
    mean = math.gamma((order + 1) / 2) / math.gamma(order / 2 + 1) / math.sqrt(math.pi)

    def function(x):
        return abs(np.sin(np.pi * (x[..., 0] - at))) ** order

    return qs.Integrand(function, 1, [S(at, order)], exact=mean, traceable=False)


def places(f):
    return [(s.on, *s.at, s.order) for s in f.singularities]


def test_orders_add_in_a_product_and_the_lowest_rules_a_sum():
    assert places(power(-0.5) * power(1.25)) == [(None, 0, 0.75)]
    assert places(power(-0.5) + power(1.25)) == [(None, 0, -0.5)]
    assert places(power(-0.5) * (1 + power(1.25))) == [(None, 0, -0.5)]
    with pytest.raises(qs.QuadsingError, match="not integrable"):
        power(-0.5) * power(-0.5)


def test_shift_and_reflection():
    f = power(-0.5, 0.125).shifted(0.25).reflected()
    assert places(f) == [(None, -0.375, -0.5)]
    assert qs.trapezoid(f, (16,)) == pytest.approx(qs.trapezoid(power(-0.5), (16,)))


def test_the_rule_is_linear_in_integrands():
    f, g = power(-0.5), power(0.5, 0.25)
    for a, b in (f, g), (f.of("x1"), g.of("x1-x2")):
        total = 2j * a - b + 3
        assert total.exact == pytest.approx(2j * f.exact - g.exact + 3)
        expected = 2j * qs.trapezoid(f, (8,)) - qs.trapezoid(g, (8,)) + 3
        assert qs.trapezoid(total, (8,)) == pytest.approx(expected)


def test_partial_integral():
    f = power(-0.25, 0.25).of("x2") * power(-0.5).of("x2-x1") * power(1.5).of("x1")
    inner = f.integrated(2, tol=1e-7)
    assert places(inner) == [(None, 0, 1.5), (None, 0.25, 0.25)]
    # Where the two sets cross, their factors join into one power.
    assert inner.singularities[1].value == pytest.approx(power(-0.75).exact * 0.5**0.75, abs=1e-6)


@pytest.mark.parametrize(
    ("orders", "order", "logarithm"),
    [((-2, -2), -1, False), ((-2, -1), 0, True), ((-2, 0), 0, True)],
)
def test_lemma_11_in_its_sharp_form(orders, order, logarithm):
    sets = [S(order=orders[0], on="x2"), S(order=orders[1], on="x2-x1")]
    [point] = SingularityClass(sets, 3).integrated().singularities
    assert (point.class_order, point.logarithm) == (order, logarithm)


HALF = (0.5, 0.5, 0.5)


@pytest.mark.parametrize(
    ("singularities", "shift", "lemma", "rate", "failure"),
    [
        ([], 0, "12", math.inf, ""),
        ([S(0, -2)], 0, "14", 1, ""),
        ([S(0, -2)], 0.5, "16", 1, ""),
        ([S(0, -2)], 0.001, None, 1, "much nearer than a step"),
        ([S(0, 1)], 0.5, None, 4, "no node"),
        ([S(0, -2.5)], 0, None, 0.5, "below 1 − d"),
        ([S(HALF, 0), S(0, -1)], 0, "16", 2, ""),
        ([S(HALF, -1), S(0, -2)], 0, None, 1, "not order 0"),
        ([S(0, -1, "x2-x1")], 0, "14", 2, ""),
        ([S(0, 0, "x1"), S(HALF, -2, "x2")], 0, "18", 1, ""),
        ([S(0, 0, "x1"), S(0, -1, "x2"), S(0, 0, "x2+x1")], 0, "20", 2, ""),
        ([S(0, -2, "x1"), S(0, -2, "x2"), S(0, -1.5, "x2-x1")], 0, None, 0.5, "order 0"),
    ],
)
def test_classification(singularities, shift, lemma, rate, failure):
    found = classify(SingularityClass(singularities, 3), qs.Mesh((8, 8, 8), shift))
    assert (found.lemma, found.rate) == (lemma, rate)
    assert failure in str(found)


def test_division_by_a_number_carries_the_exact_mean():
    f = qs.lemma("14").integrand(dim=1)
    assert (f / 4).exact == pytest.approx(f.exact / 4)
    assert qs.trapezoid(f / 4, (8,)) == pytest.approx(qs.trapezoid(f, (8,)) / 4)
