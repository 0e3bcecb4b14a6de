from dataclasses import replace

import mpmath
import numpy as np
import pytest

import quadsing as qs
from quadsing.lemmas import means
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.witnesses import TwoVariables


def plain(d, order, weight=1.0):
    return Factor(order, (0.0,) * d, (weight,) * d, Ripple((0.0,) * d, (0.0,) * d))


def test_watsons_integral():
    assert means.mean(plain(3, -2, weight=2)) == pytest.approx(0.505462019717326, rel=1e-13)


@pytest.mark.parametrize("order", [-0.95, -0.5, 0, 1, 3.5])
def test_powers_of_a_sine_are_beta_functions(order):
    expected = float(mpmath.beta((order + 1) / 2, 0.5) / mpmath.pi)
    assert means.mean(plain(1, order)) == pytest.approx(expected, rel=1e-13)


def in_mpmath(f, x):
    y = mpmath.pi * (x - f.at[0])
    c, ripple = (
        mpmath.sign(mpmath.sin(y)),
        1 + f.ripple.heights[0] * mpmath.cos(2 * y + f.ripple.phases[0]),
    )
    size = (f.weights[0] * mpmath.sin(y) ** 2) ** (f.order / 2)
    return f.constant + size * (1 + f.even + f.odd * c * mpmath.cos(y)) * ripple


@pytest.mark.parametrize("z", [0.375, 2**-10])
def test_a_product_against_mpmath(z):
    f = replace(Factor.standard(1, -0.5), constant=0.3)
    g = replace(Factor.standard(1, 0, z), constant=-2.0)
    with mpmath.workdps(30):
        expected = mpmath.quad(lambda x: in_mpmath(f, x) * in_mpmath(g, x), [-0.5, 0, z, 0.5])
    assert means.mean_of_product(f, g) == pytest.approx(float(expected), rel=1e-12)


@pytest.mark.parametrize("sign", [-1, 1])
@pytest.mark.parametrize("third", [Factor.standard(1, 0), Ripple((0.4,), (1.0,))])
def test_two_variables_against_the_extrapolated_rule(sign, third):
    f = TwoVariables(
        Factor.standard(1, 0, 0.125), Factor.standard(1, 1, 0.5), third, sign
    ).integrand()
    sizes = [16, 24, 32, 48, 64, 96, 128]
    limit = qs.extrapolate(sizes, [qs.trapezoid(f, (m,)) for m in sizes], powers=range(1, 7))
    assert f.exact == pytest.approx(limit.value, abs=1e-9)


@pytest.mark.parametrize(("sign", "shift"), [(-1, 0), (1, (0.5, 0.75))])
def test_the_convolution_is_the_double_sum(sign, shift):
    parts = Factor.standard(2, -1, 0.25), Factor.standard(2, 0.5), Factor.standard(2, 0)
    f, mesh = TwoVariables(*parts, sign).integrand(), qs.Mesh((4, 8), shift)
    direct = replace(f, by_form={}, traceable=False)
    assert qs.trapezoid(f, mesh) == pytest.approx(qs.trapezoid(direct, mesh), rel=1e-13)


def test_free_orders_and_positions():
    f = qs.lemma("16").integrand(dim=2, order=-0.5, at=[(0.25, 0), (0.5, 0.75)])
    np.testing.assert_array_equal([s.at for s in f.singularities], [(0.25, 0), (-0.5, -0.25)])
    with pytest.raises(qs.QuadsingError, match="not integrable"):
        qs.lemma(14).integrand(dim=2, order=-2)
    with pytest.raises(qs.QuadsingError, match="Unknown lemma"):
        qs.lemma("41")


def test_another_node_value_is_not_lost_in_the_convolution():
    f = qs.lemma("18").integrand(dim=1)
    ones = replace(f, singularities=[replace(s, value=1.0) for s in f.singularities])
    # 15 of the 64 nodes lie on x1 = 0 or x2 = 0.
    assert qs.trapezoid(ones, (8,)) - qs.trapezoid(f, (8,)) == pytest.approx(15 / 64)
