import math

import numpy as np
import pytest
import sympy

import quadsing as qs
from quadsing.integrands.formula import parse, symbols


@pytest.mark.parametrize(
    "text",
    [
        "sin(2*pi*x)**2-y/10",
        "SIN(2πX)^2 − 0.1Y",
        "sin(2 pi x)² - 1e-1·y\n",
        "-y÷10+(sin(2π×x))^(2)",
    ],
)
def test_spellings(text):
    x, y = symbols(2)
    f = qs.Integrand.from_expression(text, singularities=[])
    assert f.expression == sympy.sin(2 * sympy.pi * x) ** 2 - y / 10
    assert f([0.125, 0.3]) == pytest.approx(0.47, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("print(1)", "Unknown name"),
        ("x.real", "not allowed"),
        ("coss(x)", "Did you mean 'cos'"),
        ("0,5*x", "decimal point"),
        ("cos 2x", "brackets"),
        ("cos()", "one argument"),
        ("1 2", "operator"),
        ("(x", "incomplete"),
        ("", "incomplete"),
        ("1/0", "undefined"),
        ("9^9^9", "too large"),
        ("((9^99)^99)^99", "out of range"),
        ("exp(exp(exp(9)))", "out of range"),
        ("1e99999999", "out of range"),
        ("-" * 100 + "x", "nests"),
        ("x+" * 600 + "x", "characters"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(qs.QuadsingError, match=words):
        parse(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("exp(cos(2πx))", []),
        ("1/(1.001-cos(2πx))", []),
        ("2+abs(sin(π(x-0.3)))^2.5", [(0.3, 2.5)]),
        ("abs(sin(π(x-1/π)))^-0.5 + abs(cos(πx))", [(1 / math.pi, -0.5), (-0.5, 1)]),
        ("(2-cos(2π(x-0.37))-cos(4πy))^-0.3", [(0.37, -0.5, -0.6), (0.37, 0, -0.6)]),
    ],
)
def test_singular_points_are_found(text, expected):
    found = [(*s.at, s.order) for s in qs.Integrand.from_expression(text).singularities]
    np.testing.assert_allclose(found, expected, atol=1e-7)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("cos(x)", "not periodic in x"),
        ("sqrt(cos(2πx))", "not finite"),
        ("1/sin(πx)^2", "not integrable"),
        ("abs(sin(πx))^0.5*(2+cos(2πy))", "curve"),
    ],
)
def test_formulas_outside_the_classes(text, words):
    with pytest.raises(qs.QuadsingError, match=words):
        qs.Integrand.from_expression(text)


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("sign(sin(2 pi x) - 0.3)", math.asin(0.3) / (2 * math.pi)),
        ("abs(np.sin(2 pi x) - 0.3)^1.5", math.asin(0.3) / (2 * math.pi)),
        ("((sin(pi x)^2 - 0.3)^2 + sin(pi y)^2)^-0.5", math.asin(0.3**0.5) / math.pi),
        ("1 / sqrt(abs(sin(pi (x - 0.12345004))))", 0.12345004),
    ],
)
def test_points_are_found_to_the_last_digit(text, x):
    points = [s.at[0] for s in qs.Integrand.from_expression(text).singularities]
    assert min(abs(point - x) for point in points) < 2e-16


def test_the_bar_holds_for_a_jump_at_an_irrational_point():
    result = qs.integrate(qs.Integrand.from_expression("sign(sin(2 pi x) - 0.3)"), 1e-12)
    assert abs(result.value + 2 * math.asin(0.3) / math.pi) <= result.error <= 1e-12
