"""Taylor mode against nested first derivatives, for each primitive with a rule, and others."""

import math

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax import lax
from jax.extend.core import jaxprs_in_params
from jax.scipy import special

import quadsing as qs
from quadsing.derivatives import series, taylor

LEVEL = 3
MATRIX = np.array([[2.0, 0.3, -0.4], [0.3, -1.0, 0.2], [-0.4, 0.2, 0.5]])
#: Both signs, a zero, and a second coordinate that is positive.
POINT, STEP = np.array([-0.7, 0.4, 0.0]), np.array([0.3, -0.5, 0.8])


def z(u):
    return u + 1j * (u[::-1] - 0.2)


CASES = {
    "sums": lambda u: [u + u, u[0] - u, -u + 1, u.sum(), jnp.cumsum(u), u[:0].sum()],
    "add_any": lambda u: jax.grad(lambda v: (v * v * v).sum())(u),
    "shapes": lambda u: [
        jnp.outer(u, u + 1).T.reshape(9)[1:5],
        jnp.concatenate([u, np.ones(2)]),
        jnp.stack([u, u * u]),
        jnp.pad(u, 1, constant_values=2.0),
        jnp.copy(u),
        lax.optimization_barrier(u),
        *jnp.split(u, 3),
        *jnp.unstack(u),
    ],
    "indexing": lambda u: [
        u[np.array([2, 0, 0])],
        lax.dynamic_slice(u, [jnp.argmax(u)], [1]),
        lax.dynamic_update_slice(u, u[:1] ** 2, [1]),
        u.at[np.array([0, 2])].set(u[1]),
        u.at[np.array([0, 0])].add(u[1] * u[0]),
    ],
    "choices": lambda u: [
        abs(u + 0.1),
        jnp.maximum(u, 0.1),
        jnp.minimum(u[1] / 2, u),
        lax.clamp(-0.5, u, 0.3),
        jnp.where(u > 0.1, jnp.sqrt(u), u),
        u.max(),
        u.min(),
        lax.cummax(u),
        lax.cummin(u),
        *lax.sort_key_val(u, np.arange(3))[:1],
    ],
    "steps": lambda u: [
        u * step(3 * u + 0.2)
        for step in (jnp.floor, jnp.ceil, jnp.round, jnp.sign, lambda v: v.astype(int))
    ],
    "stop_gradient": lambda u: u * lax.stop_gradient(u),
    "remainders": lambda u: [jnp.fmod(u - 0.05, 0.3), (u + 0.05) % 0.3, jnp.fmod(1.0, u[:2])],
    "complex": lambda u: [
        *(part(z(u)) for part in (jnp.real, jnp.imag, jnp.conj, abs, jnp.angle, jnp.fft.fft)),
        lax.complex(u, u * u),
    ],
    "products": lambda u: [u * u, MATRIX @ u, u @ u, jnp.convolve(u, u), u.prod(), jnp.cumprod(u)],
    "quotients": lambda u: [u / 3, 3 / (u + 1), u / (u[0] - 1), z(u) / (1 + u)],
    "whole powers": lambda u: [u**0, u**1, u**3, u[:2] ** -2, jnp.square(u), u[:2] ** jnp.array(2)],
    "real powers": lambda u: [(u + 0.1) ** 2.0, u**4.0, u[:2] ** -3.0, u[1] ** 0.3, z(u) ** 0.3],
    "varying powers": lambda u: [2.0**u, u[1] ** u, (u + 0.1) ** np.array([2.0, 0.5, -1.0])],
    "roots": lambda u: [jnp.sqrt(u[1]), lax.rsqrt(u[1]), jnp.sqrt(z(u)), jnp.cbrt(u[:2])],
    "cycles": lambda u: [f(v) for f in (jnp.exp, jnp.sin, jnp.cos) for v in (u, z(u))],
    "hyperbolic": lambda u: [jnp.sinh(u), jnp.cosh(z(u)), jnp.tanh(u), jnp.arcsinh(u)],
    "logarithms": lambda u: [jnp.log(z(u)), jnp.log1p(u), jnp.expm1(u), jnp.logaddexp(u, 1)],
    "angles": lambda u: [jnp.tan(u), jnp.arccos(u), jnp.arctan2(u[0], u)],
    "special": lambda u: [special.erfc(u), special.expit(u), special.gammaln(u + 2), jnp.sinc(u)],
    "matrices": lambda u: jnp.linalg.eigvalsh(MATRIX + jnp.diag(u)),
    "loops": lambda u: lax.fori_loop(0, 2, lambda _, v: v * u + 1, u),
}


def bent(x):
    """So that every coefficient of the argument matters. A zero stays a zero."""
    return x + x**2 / 4 - x**3 / 5


def flat(case):
    return lambda x: jnp.concatenate([jnp.ravel(part) for part in jax.tree.leaves(case(bent(x)))])


def nested(function, x, k):
    if not k:
        return function(x)
    return jax.jvp(lambda y: nested(function, y, k - 1), (x,), (STEP,))[1] / k


def both_ways(function):
    def program(x):
        [terms] = series.expand(function, [[x, STEP]], LEVEL)
        return terms, [nested(function, x, k) for k in range(LEVEL + 1)]

    with jax.enable_x64(True):
        options = {"xla_backend_optimization_level": 0}
        return map(np.array, jax.jit(program, compiler_options=options)(POINT))


@pytest.mark.parametrize("name", CASES)
def test_taylor_mode_is_nested_differentiation(name):
    found, expected = both_ways(flat(CASES[name]))
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(found, expected, rtol=1e-11, atol=1e-13)


def primitives(program):
    for step in program.eqns:
        yield step.primitive.name
        for inner in jaxprs_in_params(step.params):
            yield from primitives(inner)


def test_every_rule_is_among_the_cases():
    with jax.enable_x64(True):
        programs = [jax.make_jaxpr(flat(case))(POINT).jaxpr for case in CASES.values()]
    tried = {name for program in programs for name in primitives(program)}
    ruled = {*series.LINEAR, *series.BILINEAR, *series.CONSTANT, *series.POWERS, *series.CYCLES}
    assert (ruled | {"div", "pow", "integer_pow", "reduce_prod"}) - tried == set()


def coefficients(function, at, level):
    f = qs.Integrand(lambda x: function(x[..., 0]), 1)
    return taylor.coefficients(f, np.array([at]), np.ones(1), level)


def test_where_nested_derivatives_fail_or_are_too_slow():
    # Nested derivatives of x**2.0 reach 0 × ∞ at zero, and JAX gives sign(z) no derivative.
    assert coefficients(lambda x: x**2.0, 0.0, 5).tolist() == [0, 0, 1, 0, 0, 0]
    waves = [1j**k / math.factorial(k) for k in range(5)]
    assert coefficients(lambda x: jnp.sign(2 * jnp.exp(1j * x)), 0.0, 4) == pytest.approx(waves)
    # The Maclaurin series of the tangent.
    tangent = [1, 1 / 3, 2 / 15, 17 / 315, 62 / 2835, 1382 / 155925]
    assert coefficients(jnp.tan, 0.0, 11)[1::2] == pytest.approx(tangent, rel=1e-13)
