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
        ("sin^-1(x)", "brackets"),
        ("|x", "incomplete"),
        ("cos[x)", "incomplete"),
        ("x//2", "incomplete"),
        ("max(x)", "two to"),
        ("__import__(os)", "Unknown name"),
        ("x; 'name y'", "not allowed"),
        ("cos(x) - mu", "If it is a parameter"),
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
        ("x cos(x)", "not periodic in x"),
        ("sqrt(cos(2πx))", "not finite"),
        ("exp(i x) > 0", "not real"),
        ("1/sin(πx)^2", "not integrable"),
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


@pytest.mark.parametrize(
    ("text", "args", "expected"),
    [
        ("Cos[x]^2 + Sqrt[Pi] E^(I y)", (), "cos(x)**2 + sqrt(pi)*exp(I*y)"),
        ("sin^2(kx) + 1/sin²(k_y)", (), "sin(x)**2 + sin(y)**-2"),
        ("2|x1|x2|1-|x3||", (), "2*Abs(x)*y*Abs(1 - Abs(z))"),
        ("k0 + 1/0.01j + 2k1", (), "x - 100*I + 2*y"),
        ("cos(k1) + 2cos(q1)", (), "cos(x) + 2*cos(y)"),
        ("2J(cos(k) + t) - E", {"J": 3, "t": 5, "E": 7}, "6*(cos(x) + 5) - 7"),
        ("w + η i - cos(x)", {"w": 2, "η": 3}, "2 + 3*I - cos(x)"),
        ("w - cos(kx) + lambda", {"w": 2, "lambda": 1}, "3 - cos(x)"),
        ("a + b cos(theta)", (2, 3), "2 + 3*cos(x)"),
        ("0 < cos(x) <= max(y, 0.5)", (), "Heaviside(cos(x))*Heaviside(Max(y, 1/2) - cos(x))"),
    ],
)
def test_formulas_as_people_write_them(text, args, expected):
    formula, x = parse(text, args), symbols(3)
    values, point = formula.values(args), np.array([1.2, -0.7, 0.4])
    expected = sympy.sympify(expected, dict(zip("xyz", x, strict=True)))
    assert sympy.simplify(formula.exactly([1] * 3, values) - expected) == 0
    assert formula(point, *values) == pytest.approx(
        complex(expected.subs(zip(x, point, strict=True)))
    )


@pytest.mark.parametrize(
    ("args", "words"), [((1, 2), "by name"), ((1,), "by name"), ({"t": 1, "mv": 2}, "'mu'")]
)
def test_parameters_are_not_guessed(args, words):
    with pytest.raises(qs.QuadsingError, match=words):
        parse("t cos(x) - mu", args)


@pytest.mark.parametrize(
    ("text", "args", "mean"),
    [
        ("1/(a - cos(k))", 3.0, 8**-0.5),
        ("1/(2 - cos(√(3) kx/2)) + sin^2(π ky)", (), 3**-0.5 + 0.5),
        ("cos^2(x/3) cos^2(x/2)", (), 0.25),
        ("cos(x) > 0.99999", (), math.acos(0.99999) / math.pi),
        ("|cos(x) + cos(y)|", (), 8 / math.pi**2),
    ],
)
def test_the_period_is_found(text, args, mean):
    assert abs(qs.integrate(text, args=args).value - mean) < 1e-10


def test_sympy_expressions():
    kx, ky, a = sympy.symbols("k_x k_y a")
    sea = sympy.Piecewise((a, sympy.cos(kx) > 0.5), (sympy.sin(ky) ** 2, True))
    assert qs.integrate(sea, args={a: 2}).value == pytest.approx(2 / 3 + 1 / 3, abs=1e-10)
    f = qs.Integrand.from_expression(abs(sympy.sin(a / 2)) ** sympy.Rational(-1, 2))
    assert [(s.at, s.order) for s in f.singularities] == [((0,), -0.5)]
    with pytest.raises(qs.QuadsingError, match=r"besselj.*lambdify"):
        parse(sympy.besselj(0, kx))


@pytest.mark.parametrize(
    "text",
    ["|cos(x) + cos(y)|", "|sin(x)|^7", "cos(x) + cos(y) > 1.9999", "log(cos(y)/9 + exp(i x))"],
)
def test_what_is_not_smooth_is_not_called_so(text):
    f = qs.Integrand.from_expression(text)
    assert "dim=2, smooth" not in repr(f).replace("dim=1", "dim=2")
    assert qs.classify(f).lemma is None
    assert qs.classify(2 * f + 1).lemma is None


@pytest.mark.parametrize(("a", "mean"), [(1.9, 0.710793554171268), (1.9999, 0.696615744025306)])
def test_two_close_zeros_of_a_complex_part(a, mean):
    """The means are one-dimensional integrals of an elliptic function, by mpmath."""
    f = qs.Integrand.from_expression("1/|a + exp(i x) + exp(i y)|", args=a)
    x = math.acos(-a / 2) / (2 * math.pi)
    found = [(*s.at, s.order) for s in f.singularities]
    np.testing.assert_allclose(found, [(-x, x, -1), (x, -x, -1)], atol=1e-14)
    result = qs.integrate(f)
    assert abs(result.value - mean) <= result.error <= 1e-10
