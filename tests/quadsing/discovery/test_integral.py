import cmath
import math
from functools import partial

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import sympy

import quadsing as qs

TURN = 2 * np.pi
#: The mean of 1 / ((a − cos x)(2 − cos y)) for a = 3.
EXACT = 1 / math.sqrt(8 * 3)
LEVEL = 2.0

pytestmark = pytest.mark.filterwarnings("error")


def written_with(xp):
    return lambda kx, ky, a: 1 / ((a - xp.cos(kx)) * (2 - xp.cos(ky)))


def with_a_branch(kx, ky, a):
    return written_with(math)(kx, ky, a) if kx < 100 else 0.0


def with_defaults(kx, ky, a, b=2.0):
    return 1 / ((a - np.cos(kx)) * (b - np.cos(ky)))


WAYS = {
    **{xp.__name__: (written_with(xp), {}) for xp in (np, jnp, math, cmath)},
    "branch": (with_a_branch, {}),
    "defaults": (with_defaults, {}),
    "by name": (with_defaults, {"args": {"a": 3}}),
    "partial": (partial(with_defaults, a=3), {"args": ()}),
    "one argument, bare": (written_with(np), {"args": 3}),
    "vectorize": (np.vectorize(with_a_branch), {}),
    "jit": (jax.jit(written_with(jnp)), {}),
    "a norm of a list": (
        lambda x, y, a: written_with(np)(x, y, a) * np.linalg.norm([np.cos(x), np.sin(x)]),
        {},
    ),
    "two periods": (lambda x, y, a: written_with(np)(x, 3 * y, a), {"period": (TURN, TURN / 3)}),
    "period 1": (lambda x, y, a: written_with(np)(TURN * x, TURN * y, a), {"period": None}),
}
for xp in np, jnp:
    WAYS |= {
        f"{name}, {xp.__name__}": (partial(function, xp), {"dim": 2})
        for name, function in {
            "vector": lambda xp, k, a: written_with(xp)(k[0], k[1], a),
            "unpacked": lambda xp, k, a: written_with(xp)(*k, a),
            "last axis": lambda xp, k, a: written_with(xp)(k[..., 0], k[..., 1], a),
            "rows": lambda xp, k, a: written_with(xp)(k[:, 0], k[:, 1], a),
            "no axis": lambda xp, k, a: 1 / xp.prod(xp.array([a, 2]) - xp.cos(k)),
        }.items()
    }


@pytest.mark.parametrize(("function", "options"), WAYS.values(), ids=WAYS)
def test_a_function_as_it_is_written(function, options):
    result = qs.integrate(function, **{"period": TURN, "args": (3,)} | options)
    assert abs(result.value - EXACT) <= result.error <= 1e-10


def test_text_and_sympy():
    kx, ky, a = sympy.symbols("kx ky a")
    for formula in "1/((a - Cos[kx]) (2 - cos(ky)))", written_with(sympy)(kx, ky, a):
        result = qs.integrate(formula, args={"a": 3})
        assert abs(result.value - EXACT) <= result.error <= 1e-10


def test_math_is_called_in_batches():
    calls = []
    result = qs.integrate(lambda x: calls.append(x) or 1 / (3 - math.cos(x)), period=TURN)
    assert len(calls) < result.evaluations / 20


@pytest.mark.parametrize("xp", [np, jnp])
def test_a_function_of_one_axis_may_keep_that_axis(xp):
    f = qs.Integrand(lambda x: 1 / (3 - xp.cos(TURN * x)), 1)
    assert qs.integrate(f).value == pytest.approx(8**-0.5, abs=1e-10)
    assert qs.trapezoid(f, (20,)) == pytest.approx(8**-0.5, abs=1e-10)


@pytest.mark.parametrize("xp", [np, jnp])
@pytest.mark.parametrize("broadening", [1.0, 1e-5])
@pytest.mark.parametrize("shape", [(3,), (2, 2), (20,)])
def test_array_values(xp, broadening, shape):
    z = np.linspace(-0.9, 1.4, math.prod(shape)).reshape(shape) + 1j * broadening
    result = qs.integrate(lambda k, z: 1 / (z - xp.cos(k)), 1e-8, period=TURN, args=(z,))
    assert result.value.shape == result.error.shape == shape
    assert np.all(abs(result.value - 1 / (np.sqrt(z - 1) * np.sqrt(z + 1))) <= result.error)
    assert result.error.max() <= 1e-8


def test_array_values_with_a_singular_point():
    """The resistances of the square grid: 1/2, 2/π and 2 − 4/π."""
    sites = np.array([[1, 0], [1, 1], [2, 0]])

    def function(x):
        return (1 - np.cos(TURN * x @ sites.T)) / (2 - np.cos(TURN * x).sum(-1))[..., None]

    for result in (
        qs.integrate(function, dim=2),
        qs.integrate(qs.Integrand(function, 2, [qs.Singularity(0, 0)])),
    ):
        assert np.all(abs(result.value - [0.5, 2 / np.pi, 2 - 4 / np.pi]) <= result.error)


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_a_relative_tolerance_does_not_depend_on_the_scale(scale):
    result = qs.integrate(lambda k: scale * abs(np.sin(k)) ** -0.5, rtol=1e-9, period=TURN)
    exact = scale * math.gamma(0.25) / math.gamma(0.75) / math.sqrt(math.pi)
    assert abs(result.value - exact) <= result.error <= 1e-9 * exact


def test_a_relative_tolerance_admits_a_mean_of_zero():
    assert abs(qs.integrate(np.cos, rtol=1e-8, period=TURN).value) < 1e-14


def reads_a_global(x):
    return 1 / (LEVEL - jnp.cos(TURN * x[..., 0]))


def test_a_reused_function_gives_the_value_that_it_has_now(monkeypatch):
    f = qs.Integrand(reads_a_global, 1)
    twice = f + f
    for level in 2.0, 3.0:
        monkeypatch.setitem(globals(), "LEVEL", level)
        exact = (level**2 - 1) ** -0.5
        values = qs.integrate(f).value, qs.integrate(twice).value / 2, qs.trapezoid(f, (40,))
        assert values == pytest.approx([exact] * 3, abs=1e-10)
        assert f([0.0]) == pytest.approx(1 / (level - 1))


def test_a_sweep_compiles_once(caplog):
    def function(kx, ky, a):
        return math.sqrt(a) / (a - jnp.cos(kx) * jnp.cos(ky))

    counts = []
    with jax.log_compiles():
        for a in 3.0, 2, 1.1, 1.00001:
            qs.integrate(function, 1e-8, period=TURN, args=(a,))
            counts.append(caplog.text.count("Finished XLA compilation"))
    assert counts == [1] * 4


@pytest.mark.parametrize("xp", [np, jnp])
def test_a_sum_with_no_axis_is_named(xp):
    def function(x):
        return xp.cos(TURN * x[..., 0]) * xp.sum(xp.cos(TURN * x))

    for f in function, qs.Integrand(function, 2):
        with pytest.raises(qs.QuadsingError, match="no axis"):
            qs.integrate(f, dim=2)


@pytest.mark.parametrize(
    ("f", "options", "words"),
    [
        (3.0, {}, "no integrand"),
        (np.cos, {"period": -1}, "period=-1"),
        (lambda x, y: x, {"period": (1, 2, 3)}, "coordinates unclear"),
        (lambda x: x, {"args": (1, 2)}, "coordinates unclear"),
        (lambda k: np.cos(k[1]), {}, "dim="),
        (lambda k: jnp.cos(k[2]), {"dim": 2}, "dim=2"),
        (np.cos, {"dim": 0}, "dim=0"),
        (np.cos, {"rtol": -1}, "rtol=-1"),
        (lambda k: np.cos(k).astype(np.float32), {}, "float32"),
        (lambda k: math.log(math.cos(k)), {"period": TURN}, "nan at x"),
        (qs.Integrand(np.cos, 1), {"period": TURN}, "has period 1"),
    ],
)
def test_refusals(f, options, words):
    with pytest.raises(qs.QuadsingError, match=words):
        qs.integrate(f, **options)


def test_a_forgotten_period_is_suggested():
    with pytest.warns(qs.QuadsingWarning, match=r"period=2 \* np.pi"):
        assert not qs.integrate(lambda k: 1 / (3 - np.cos(k))).converged
