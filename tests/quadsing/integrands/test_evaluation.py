import math

import jax.numpy as jnp
import numpy as np
import pytest

import quadsing as qs


@pytest.mark.parametrize("xp", [np, jnp])
@pytest.mark.parametrize("axis", [2, -3])
def test_a_coordinate_beyond_dim_is_refused(xp, axis):
    """JAX would silently read another one."""
    f = qs.Integrand(lambda x: xp.cos(2 * np.pi * x)[..., axis], dim=2)
    with pytest.raises(qs.QuadsingError, match="dim=2"):
        qs.trapezoid(f, (4, 4))


def test_an_index_that_is_computed_may_be_in_range():
    f = qs.Integrand(lambda x: jnp.cos(2 * np.pi * x)[..., jnp.argmax(jnp.arange(2))] ** 2, dim=2)
    assert qs.trapezoid(f, (3, 5)) == pytest.approx(0.5)


@pytest.mark.parametrize("function", [lambda x, y: x * y, lambda x: math.cos(x)])
def test_a_function_of_single_numbers_is_refused_with_a_remedy(function):
    with pytest.raises(TypeError, match=r"one array of shape \(\.\.\., dim\)") as refusal:
        qs.integrate(qs.Integrand(function, dim=2))
    assert isinstance(refusal.value, qs.QuadsingError)
