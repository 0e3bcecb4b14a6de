import jax
import jax.numpy as jnp
import numpy as np
import pytest

import quadsing as qs
from benchmarks._classics import CLASSICS

TURN = 2 * np.pi


def by_argument(a, xp=jnp):
    return qs.mean(lambda k, a: 1 / (a - xp.cos(k)), period=TURN, args=(a,))


def by_closure(a):
    return qs.mean(lambda k: 1 / (a - jnp.cos(k)), period=TURN)


def closed_form(a):
    return 1 / (jnp.sqrt(a - 1) * jnp.sqrt(a + 1))


TRANSFORMS = {
    "none": lambda f: f,
    "grad": jax.grad,
    "second derivative": jax.hessian,
    "all three": lambda f: lambda a: jax.jit(jax.vmap(jax.grad(f)))(a + jnp.arange(2)),
    "a constant under jit": lambda f: jax.jit(lambda a: a * f(2.0)),
    "complex": lambda f: jax.grad(lambda a: f(a + 1j).imag),
}


@pytest.mark.parametrize(
    ("mean", "name"), [*((by_argument, name) for name in TRANSFORMS), (by_closure, "all three")]
)
def test_transformations(mean, name):
    transform = TRANSFORMS[name]
    np.testing.assert_allclose(transform(mean)(3.0), transform(closed_form)(3.0), rtol=2e-6)


def test_a_gradient_in_double_precision():
    with jax.enable_x64(True):
        assert float(jax.jit(jax.grad(by_argument))(3.0)) == pytest.approx(-3 / 8**1.5, abs=1e-12)


def test_numpy_has_values_but_no_derivatives():
    assert jax.jit(lambda a: by_argument(a, np))(3.0) == pytest.approx(8**-0.5)
    with pytest.raises(qs.QuadsingError, match=r"jax\.numpy"):
        jax.grad(lambda a: by_argument(a, np))(3.0)


def of_the_band(profile, dim):
    def function(k, level):
        return profile(level - jnp.cos(k).sum())

    return jax.grad(lambda level: qs.mean(function, 1e-6, period=TURN, args=(level,), dim=dim))


def test_a_kink_has_a_derivative():
    slope = of_the_band(lambda e: jnp.minimum(e, 0), 2)(0.5)
    assert slope == pytest.approx(CLASSICS["Fermi sea"].exact, abs=2e-6)


@pytest.mark.parametrize(
    ("profile", "dim", "level"), [(lambda e: 1 / e, 3, 3.0), (lambda e: 1.0 * (e < 0), 2, 0.5)]
)
def test_a_derivative_that_is_not_integrable_is_refused(profile, dim, level):
    with pytest.raises(qs.QuadsingError, match="derivative of the integrand is not integrable"):
        of_the_band(profile, dim)(level)
