from dataclasses import replace

import mpmath
import numpy as np
import pytest
import sympy

import quadsing as qs
from benchmarks._integrands import green_mean
from quadsing.expansions.metric import rounding_map
from quadsing.expansions.symbolic import NoSeriesError, homogeneous_terms
from quadsing.expansions.terms import expand
from quadsing.integrands.formula import symbols
from quadsing.lattices.sphere import sphere
from quadsing.rules.series import error_series

X, Y, Z = symbols(3)


def well(x, w=1.0):
    return (2 * w * np.sin(np.pi * x) ** 2).sum(axis=-1)


def integrand(function, dim, order, at=0, value=0.0, **more):
    singularity = qs.Singularity(at, order, value=value)
    return qs.Integrand(function, dim, [singularity], traceable=False, **more)


WATSON = integrand(lambda x: 1 / well(x), 3, -2)
FORMULA = 1 / (3 - sum(sympy.cos(2 * sympy.pi * v) for v in (X, Y, Z)))


@pytest.mark.parametrize(
    "f", [WATSON, replace(WATSON, expression=FORMULA)], ids=["rays", "formula"]
)
@pytest.mark.parametrize(
    ("shift", "coulomb", "quartic"),  # Z[1/r²] and Z[x⁴/r⁴], EpsteinLib 0.6.2
    [(0, -8.91363291758515, 0.1715990251833172), (0.5, -5.4901360921732305, -0.47345091643145526)],
)
def test_watsons_constants(f, shift, coulomb, quartic):
    # f = 1 / (2π² r²) + Σ x⁴ / (6 r⁴) + …
    powers, constants = zip(*error_series(f, shift=shift), strict=True)
    assert powers == (1, 3, 5, 7)
    # Samples give the first constant to about 13 digits, and lose up to 3 with each term.
    assert constants[0] == pytest.approx(coulomb / (2 * np.pi**2), rel=1e-12)
    assert constants[1] == pytest.approx(quartic / 2, rel=1e-9)


def test_a_formula_and_samples_give_the_same_terms():
    exact = replace(WATSON, expression=FORMULA)
    assert not expand(exact).doubts.any()
    sampled = error_series(WATSON, terms=20)
    np.testing.assert_allclose(sampled, error_series(exact, terms=len(sampled)), rtol=1e-3)
    np.testing.assert_allclose(sampled[:3], error_series(exact, terms=3), rtol=1e-6)


@pytest.mark.parametrize(
    ("order", "w", "n", "shift"),
    [
        (-0.6, [1.3], [1], 0.0),
        (-1.3, [1.0, 2.5], [1, 2], 0.0),
        (-1.0, [1.0, 0.6], [0, 0], (0.5, 0.2)),
        (-2.0, [1.0, 1.5, 0.8], [1, 0, 0], 0.5),
    ],
)
def test_predicted_constants_match_measured_ones_to_six_digits(order, w, n, shift):
    w, n = np.array(w), np.array(n)
    f = integrand(lambda x: well(x, w) ** (order / 2) * np.cos(2 * np.pi * x @ n), len(w), order)
    sizes = np.array([24, 32, 40, 48, 64, 80])
    errors = [qs.trapezoid(f, qs.Mesh((m,) * f.dim, shift)) for m in sizes]
    errors = np.subtract(errors, green_mean(-order / 2, w, n))
    powers = f.dim + order + np.arange(6) * (2 if np.ndim(shift) == 0 else 1)
    measured = np.linalg.solve((24 / sizes[:, None]) ** powers, errors) * 24**powers
    predicted = error_series(f, shift=shift)
    assert predicted[0] == pytest.approx((powers[0], measured[0]), rel=1e-6)
    if np.ndim(shift) == 0:
        assert predicted[1] == pytest.approx((powers[1], measured[1]), rel=1e-6)


def test_a_smooth_part_and_the_value_at_the_node():
    def function(x):
        return 3 + abs(np.sin(np.pi * x[..., 0])) ** 0.5

    navot = (1.5, float(2 * mpmath.zeta(-0.5) * mpmath.sqrt(mpmath.pi)))
    for value, expected in [(0, (1, -3)), (5, (1, 2)), (3, navot), ("keep", navot)]:
        assert error_series(integrand(function, 1, 0.5, value=value))[0] == pytest.approx(expected)


def test_terms_that_cancel_are_left_out():
    odd = integrand(lambda x: np.sin(2 * np.pi * x[..., 0]) / well(x), 2, -1)
    assert error_series(odd) == ()
    assert error_series(odd, shift=(0.25, 0))[0][0] == 1
    dipolar = integrand(lambda x: well(x[..., :1]) / well(x), 2, 0)
    assert error_series(dipolar) == (pytest.approx((2, -0.5)),)
    assert error_series(dipolar, shift=0.5) == ()


def test_the_lattice_is_only_a_metric():
    f = integrand(lambda x: well(x) ** -0.5, 2, -1)
    other = replace(f, lattice=[[300, 0], [200, 500]])
    np.testing.assert_allclose(error_series(other, terms=3), error_series(f, terms=3), rtol=1e-6)


def test_no_series_is_claimed_where_there_is_none():
    half = integrand(lambda x: well(x - 0.5) ** -0.25, 1, -0.5, at=0.5)
    assert error_series(half, sizes=[8, 10])
    assert error_series(half, sizes=[8, 9]) == ()
    assert error_series(integrand(lambda x: np.log(well(x)), 2, 0)) == ()
    assert error_series(integrand(lambda x: well(x) ** -0.35, 2, -1)) == ()
    assert error_series(qs.Integrand(well, 2)) == ()


@pytest.mark.parametrize(
    "formula",
    [
        sympy.exp(sympy.sqrt(X**2 + 2 * Y**2)) / (1 - sympy.cos(X) + sympy.sin(Y) ** 2) ** 0.3,
        sympy.Abs(sympy.sin(X) + sympy.I * sympy.tanh(Y)) * sympy.log(2 + X) * 2**Y,
        sympy.atan(X**2 / (X**2 + Y**2)) + sympy.erf(X) ** 3 * sympy.sin(sympy.pi + Y),
    ],
)
def test_series_of_formulas_reproduce_them(formula):
    rays = sphere(2, 3).nodes
    degrees, terms = homogeneous_terms(formula, (0.0, 0.0), rays)
    expected = sympy.lambdify((X, Y), formula, ["scipy", "numpy"])(*(0.1 * rays).T)
    np.testing.assert_allclose(0.1**degrees @ terms, expected, rtol=1e-12)


@pytest.mark.parametrize("formula", [sympy.log(X**2), sympy.exp(-1 / X**2), sympy.sign(X)])
def test_formulas_without_a_series_in_powers(formula):
    with pytest.raises(NoSeriesError):
        homogeneous_terms(formula, (0.0,), sphere(1, 1).nodes)


@pytest.mark.parametrize("numerator", [lambda u: 1.0, lambda u: u[:, 0] * u[:, 1]])
def test_the_metric_of_a_term_is_found(numerator):
    form, u = np.array([[4, 1, 0], [1, 1, 0.3], [0, 0.3, 2]]), sphere(3, 5).nodes
    power = 1 if np.isscalar(numerator(u)) else 2
    stretch = rounding_map(u, numerator(u) / ((u @ form) * u).sum(axis=1) ** power, -2)
    np.testing.assert_allclose(
        stretch @ stretch.T, form / np.linalg.det(form) ** (1 / 3), atol=1e-3
    )


def test_an_undeclared_point_is_refused():
    with pytest.raises(qs.QuadsingError, match="declares no singularity at"):
        expand(WATSON, at=(0.5, 0, 0))
