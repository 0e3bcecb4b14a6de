import math

import jax.numpy as jnp
import numpy as np
import pytest
from jax.tree_util import Partial

import quadsing as qs
from quadsing.derivatives.order import derivative_growth


def model(xp, order, log, second, x):
    """A power of the distance from 0.3, perhaps with a logarithm or a second power, and more."""
    r = xp.sqrt((xp.sin(np.pi * (x - 0.3)) ** 2).sum(-1))
    wave = xp.cos(2 * np.pi * x[..., 0])
    return wave + (2 + wave) * r**order * (1 + log * xp.log(r) + second * r**0.3)


def traced(*arguments):
    return model(jnp, *arguments)


def measured(d, order, log=0.0, second=0.0):
    f = qs.Integrand(Partial(traced, float(order), log, second), d)
    return qs.measure_order(f, at=(0.3,) * d)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_orders(d):
    for order in np.arange(0.5 - d, 3.6, 0.25):
        found = measured(d, order)
        if order in (0, 2):  # An even power of r is smooth.
            assert found.smooth
        else:
            assert float(found) == pytest.approx(order, abs=0.01)
            assert not found.logarithm


@pytest.mark.parametrize("d", [1, 3])
@pytest.mark.parametrize("order", [-0.5, 0, 1, 2])
def test_logarithms(d, order):
    found = measured(d, order, log=-1.0)
    assert float(found) == pytest.approx(order, abs=0.05)
    assert found.logarithm


def test_growth_of_each_derivative():
    f = qs.Integrand(lambda x: abs(x[..., 0]) ** -0.5, 1, [qs.Singularity(0, -0.5)])
    for k, (radii, sizes) in enumerate(derivative_growth(f)):
        np.testing.assert_allclose(
            sizes, math.gamma(k + 0.5) / math.gamma(0.5) * radii ** (-0.5 - k)
        )


def test_two_close_powers_are_no_logarithm():
    found = measured(3, -1.5, second=3.0)
    assert float(found) == pytest.approx(-1.5, abs=0.05)
    assert not found.logarithm


@pytest.mark.parametrize("order", [-2, -1, 0.5, 1, 2, 2.5])
def test_a_numpy_function(order):
    f = qs.Integrand(lambda x: model(np, order, 0, 0, x), 3, traceable=False)
    found = qs.measure_order(f, at=(0.3,) * 3)
    assert float(found) == pytest.approx(math.inf if order == 2 else order, abs=0.05)
    assert "finite differences" in repr(found)


def test_a_jump_a_smooth_point_and_a_set():
    def sawtooth(x):
        return np.arctan(np.tan(np.pi * (x[..., -1] - x[..., 0] + 0.5)))

    f = qs.Integrand(sawtooth, 2, [qs.Singularity(on="x2-x1", order=0)], traceable=False)
    assert float(qs.measure_order(f)) == 0
    assert qs.measure_order(f).agrees
    assert qs.measure_order(f, at=0.2, on="x2-x1").smooth


def test_a_real_power_of_a_negative_base():
    f = qs.Integrand(lambda x: 1 / (jnp.sin(np.pi * x) ** 2.0).sum(-1), 3)
    assert float(qs.measure_order(f, at=0)) == pytest.approx(-2, abs=0.01)
