import jax.numpy as jnp
import numpy as np
import pytest
from scipy import special

import quadsing as qs
from benchmarks._integrands import green_mean
from benchmarks.error_bars import trials

WATSON = 0.505462019717326  # Watson's closed form
CATALAN = 0.915965594177219
SHEAR = np.array([[1, 0, 0], [5, 1, 0], [0, 0, 1]])
LONG = np.array([1, 1, 100.0])


def well(x, w=1.0):
    return (2 * w * np.sin(np.pi * x) ** 2).sum(axis=-1)


def mean_of_power(order, dim):
    return green_mean(-order / 2, np.ones(dim), np.zeros(dim))


def integrand(function, dim, *orders, at=0):
    return qs.Integrand(function, dim, [qs.Singularity(at, o) for o in orders], traceable=False)


def test_watson_to_twelve_digits_from_forty_thousand_values():
    f = qs.Integrand(
        lambda x: 1 / (3 - jnp.cos(2 * jnp.pi * x).sum(-1)), 3, [qs.Singularity((0, 0, 0), -2)]
    )
    result = qs.integrate(f, tol=1e-12)
    assert abs(result.value - WATSON) <= result.error <= 1e-12
    assert result.converged
    assert result.evaluations <= 40_000


def test_the_count_is_the_true_one():
    counts = []
    f = integrand(lambda x: counts.append(len(x)) or 1 / well(x), 3, -2)
    assert qs.integrate(f, 1e-9).evaluations == sum(counts)


CASES = {
    "sheared": (integrand(lambda x: 1 / well(x @ SHEAR), 3, -2), WATSON),
    "long": (integrand(lambda x: 1 / well(x, LONG), 3, -2), green_mean(1, LONG, 0 * LONG)),
    "moved": (integrand(lambda x: 1j / well(x - 0.123), 3, -2, at=[0.123] * 3), 1j * WATSON),
    "dipolar": (integrand(lambda x: well(x[..., :1]) / well(x) ** 2, 3, -2), WATSON / 3),
    "bounded": (integrand(lambda x: well(x[..., :1]) / well(x), 3, 0), 1 / 3),
    "odd": (integrand(lambda x: np.sin(2 * np.pi * x[..., 0]) / well(x), 3, -1), 0),
    "strong": (integrand(lambda x: 1 + well(x) ** -1.4, 3, -2.8), 1 + mean_of_power(-2.8, 3)),
    "four axes": (integrand(lambda x: 1 / well(x), 4, -2), mean_of_power(-2, 4)),
    "logarithm": (integrand(lambda x: np.log(2 * well(x)), 2, 0), 4 * CATALAN / np.pi),
    "kink": (integrand(lambda x: abs(np.sin(np.pi * x[..., 0])), 1, 1), 2 / np.pi),
    "jump": (integrand(lambda x: x[..., 0] ** 2, 1, 0), 1 / 3),
    "peak": (integrand(lambda x: np.exp(-200 * well(x - 0.3)), 2), special.ive(0, 200) ** 2),
    "aliased": (integrand(lambda x: np.cos(120 * np.pi * x[..., 0]) ** 2, 2), 0.5),
    "smooth, though declared": (integrand(well, 3, -1), 3),
    "undeclared": (integrand(lambda x: well(x) ** -0.4, 2), mean_of_power(-0.8, 2)),
    "wrong order": (integrand(lambda x: well(x) ** -0.35, 1, -0.3), mean_of_power(-0.7, 1)),
    "zero": (integrand(lambda x: 0 * x[..., 0], 3, -1), 0),
}


@pytest.mark.parametrize(("f", "exact"), CASES.values(), ids=CASES)
def test_kinds_of_integrand(f, exact):
    result = qs.integrate(f, 1e-10)
    assert abs(result.value - exact) <= result.error <= 1e-10


def test_a_narrow_peak_is_not_mistaken_for_zero():
    result = qs.integrate(integrand(lambda x: np.exp(-1000 * well(x - 0.3)), 2), 1e-6)
    assert abs(result.value - special.ive(0, 1000) ** 2) <= result.error <= 1e-6


def test_two_variables():
    f = qs.Integrand(
        lambda x: well(x[..., :1] - 0.1) ** -0.3 * (1 + well(x[..., 1:] - x[..., :1]) ** -0.2),
        2,
        [qs.Singularity(0.1, -0.6, on="x1"), qs.Singularity(on="x2-x1", order=-0.4)],
    )
    result = qs.integrate(f, 1e-5)
    exact = mean_of_power(-0.6, 1) * (1 + mean_of_power(-0.4, 1))
    assert abs(result.value - exact) <= result.error <= 1e-5


CLOSE = qs.Integrand(
    lambda x: 1 / well(x) + 1 / well(x - [0.01, 0, 0]),
    3,
    [qs.Singularity(0, -2), qs.Singularity((0.01, 0, 0), -2)],
)
MISSES = {
    "tiny budget": (CASES["sheared"][0], WATSON, 1e-12, 1000, "budget"),
    "small budget": (CASES["sheared"][0], WATSON, 1e-12, 26_000, "budget"),
    "rounding": (CASES["sheared"][0], WATSON, 1e-18, 10**7, "Rounding"),
    "close points": (CLOSE, 2 * WATSON, 1e-12, 300_000, "budget"),
}


@pytest.mark.parametrize(("f", "exact", "tol", "budget", "reason"), MISSES.values(), ids=MISSES)
def test_a_miss_is_reported_with_an_error_that_holds(f, exact, tol, budget, reason):
    with pytest.warns(qs.QuadsingWarning, match=reason):
        result = qs.integrate(f, tol, max_evaluations=budget)
    assert not result.converged
    assert result.evaluations <= budget
    assert abs(result.value - exact) <= result.error < 0.5


@pytest.mark.filterwarnings("ignore::quadsing.QuadsingWarning")
@pytest.mark.parametrize("declared", [True, False], ids=["second order", "wrong order"])
def test_the_error_holds_for_a_power_outside_the_declared_series(declared):
    def wallis(order):
        return 2 ** (order / 2) * special.beta((order + 1) / 2, 0.5) / np.pi

    rng = np.random.default_rng(0)
    for _ in range(60):
        order, gap, tol = rng.uniform(-0.85, 0.5), rng.uniform(0.1, 1.4), 10 ** -rng.uniform(4, 10)
        powers = [order, order + gap] if declared else [order]
        f = integrand(
            lambda x, powers=powers: sum(well(x) ** (p / 2) for p in powers),
            1,
            order if declared else order + gap / 3,
        )
        result = qs.integrate(f, tol, max_evaluations=10**5)
        assert abs(result.value - sum(map(wallis, powers))) <= result.error, (order, gap, tol)


@pytest.mark.parametrize(
    "options", [{"tol": 0}, {"tol": np.nan}, {"tol": "1e-3"}, {"max_evaluations": 3}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(qs.QuadsingError):
        qs.integrate(integrand(well, 2), **options)


@pytest.mark.parametrize("orders", [(), (-1,)])
def test_nan_is_an_error_that_names_the_place(orders):
    with pytest.raises(qs.QuadsingError, match="nan at x = "):
        qs.integrate(integrand(lambda x: np.sqrt(x[..., 0] - 0.2), 2, *orders))


@pytest.mark.parametrize(
    ("count", "coverage"), [(60, 0.95), pytest.param(600, 0.99, marks=pytest.mark.slow)]
)
def test_error_bars_hold_and_are_not_lazy(count, coverage):
    study = trials(count)
    assert study.coverage >= coverage
    assert study.overestimate < 100
    assert study.converged.mean() >= coverage


@pytest.mark.parametrize(
    "function", [lambda x: 1 / (3 - np.cos(x).sum(-1)), lambda x: 1 / (x**2).sum(-1)]
)
def test_a_function_of_the_wrong_period_is_not_passed_off(function):
    f = qs.Integrand(function, 3, [qs.Singularity(0, -2)])
    with pytest.warns(qs.QuadsingWarning, match="not periodic along axis 0, 1, 2"):
        assert not qs.integrate(f, 1e-2, max_evaluations=100_000).converged


@pytest.mark.filterwarnings("error")
def test_a_function_written_for_one_cell_has_no_seam():
    bump = qs.Integrand(lambda x: np.exp(-150 * ((x - 0.5) ** 2).sum(-1)), 2)
    saw = qs.Integrand(lambda x: x[..., 0] ** 2, 1, [qs.Singularity(0, 0)])
    assert qs.integrate(bump, 1e-11).value == pytest.approx(np.pi / 150, abs=1e-11)
    assert qs.integrate(saw, 1e-11).value == pytest.approx(1 / 3, abs=1e-11)


def test_an_estimate_formats_as_its_value():
    assert f"{qs.Estimate(0.123456, 1e-3):.2f}" == "0.12"
    assert "(3 meshes" in f"{qs.extrapolate([2, 3, 4], [1 / 2, 1 / 3, 1 / 4])}"
