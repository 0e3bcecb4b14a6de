from dataclasses import replace

import numpy as np
import pytest
import sympy

import quadsing as qs
from benchmarks._integrands import green_mean
from quadsing.integrands.formula import symbols
from quadsing.rules.corrected import corrected_trapezoid

WATSON = 0.505462019717326  # Watson's closed form


def well(x):
    return (2 * np.sin(np.pi * x) ** 2).sum(axis=-1)


def mean_of_power(order, dim):
    return green_mean(-order / 2, np.ones(dim), np.zeros(dim))


def rate(f, sizes, order=None, shift=0.0):
    meshes = [qs.Mesh((m,) * f.d, shift) for m in sizes]
    coarse, fine = (corrected_trapezoid(f, mesh, order) - f.exact for mesh in meshes)
    return np.log(coarse / fine) / np.log(sizes[1] / sizes[0])


WATSONS = qs.Integrand(lambda x: 1 / well(x), 3, [qs.Singularity(0, -2)], exact=WATSON)


@pytest.mark.parametrize("shift", [0.0, 0.5])
@pytest.mark.parametrize("order", [1, 3, 5, 7, 9])
def test_watson_attains_each_order_and_no_more(order, shift):
    assert rate(WATSONS, (24, 28), order, shift) == pytest.approx(order, abs=0.15)


def two_points(order):
    a, b = np.array([0.5, 0.25]), order / 2
    declared = [(0, 2 * well(a) ** b), (a, well(a) ** b)]  # each with the other term's value there
    return qs.Integrand(
        lambda x: well(x) ** b + 2 * well(x - a) ** b,
        2,
        [qs.Singularity(at, order, value=value) for at, value in declared],
        exact=3 * mean_of_power(order, 2),
    )


@pytest.mark.parametrize("order", [0.7, 2.7, 4.7])
def test_two_points_of_fractional_order_and_a_value_at_the_node(order):
    assert rate(two_points(-1.3), (32, 40), order) == pytest.approx(order, abs=0.15)


def test_terms_that_samples_blur_are_removed_together():
    f = two_points(-1.3)
    assert corrected_trapezoid(f, (40, 40), order=8.7) == pytest.approx(f.exact, abs=1e-12)


def test_a_formula_separates_all_terms():
    f = two_points(-1.3)
    x, y = (sympy.pi * v for v in symbols(2))
    first = 2 * sympy.sin(x) ** 2 + 2 * sympy.sin(y) ** 2
    second = 2 * sympy.cos(x) ** 2 + 2 * sympy.sin(y - sympy.pi / 4) ** 2
    f = replace(f, expression=first**-0.65 + 2 * second**-0.65)
    assert rate(f, (32, 40), 8.7) == pytest.approx(8.7, abs=0.15)


def test_all_terms_on_an_uneven_mesh_that_misses_the_point():
    value = corrected_trapezoid(WATSONS, qs.Mesh((24, 28, 30), (0.3, 0.5, 0.9)))
    assert value == pytest.approx(WATSON, abs=1e-13)


def test_a_logarithm():
    f = qs.Integrand(lambda x: np.log(2 * well(x)), 2, [qs.Singularity(0, 0, logarithm=True)])
    catalan = 0.915965594177219
    assert corrected_trapezoid(f, (24, 24)) == pytest.approx(4 * catalan / np.pi, abs=1e-12)


@pytest.mark.parametrize("shift", [0.0, 0.5])
def test_two_sets_leave_their_crossing(shift):
    f = qs.Integrand(
        lambda x: well(x[..., :2]) ** -0.6 * well(x[..., 2:] - 0.25) ** -0.5,
        4,
        [qs.Singularity(on="x1", order=-1.2), qs.Singularity((0.25, 0.25), -1, on="x2")],
        exact=mean_of_power(-1.2, 2) * mean_of_power(-1, 2),
    )
    assert rate(f, (16, 20), shift=shift) == pytest.approx(4 - 1.2 - 1, abs=0.15)


@pytest.mark.parametrize("sign", [-1, 1])
def test_three_sets_leave_their_crossing(sign):
    # The mean is Σ_n ĝ(n)² ĥ(n); the sawtooth h = (t − ½)² has ĥ(n) = 1 / (2π²n²), ĥ(0) = 1/12.
    n = np.arange(1, 200_000)
    ratios = np.cumprod((n - 0.75) / (n - 0.25))  # ĝ(n) / ĝ(0) for g = |sin πx|^−½
    exact = mean_of_power(-0.5, 1) ** 2 * (1 / 12 + (ratios**2 / (np.pi * n) ** 2).sum())
    f = qs.Integrand(
        lambda x: (
            (well(x[..., :1]) * well(x[..., 1:])) ** -0.25
            * ((x[..., 1] + sign * x[..., 0]) % 1 - 0.5) ** 2
        ),
        2,
        [
            qs.Singularity(on="x1", order=-0.5),
            qs.Singularity(on="x2", order=-0.5),
            qs.Singularity(on=(sign, 1), order=0, value="keep"),
        ],
        exact=exact,
    )
    assert rate(f, (256, 512), order=0.5) == pytest.approx(0.5, abs=0.15)
    assert rate(f, (256, 512)) == pytest.approx(1, abs=0.15)
    with pytest.raises(qs.QuadsingError, match="beyond the 1 "):
        corrected_trapezoid(f, (8,), order=3)


def test_a_wrong_order_is_diagnosed():
    f = qs.Integrand(lambda x: well(x) ** -0.9, 2, [qs.Singularity(0, -0.5)])
    with pytest.warns(qs.QuadsingWarning, match="check the order"):
        corrected_trapezoid(f, (16, 16))
