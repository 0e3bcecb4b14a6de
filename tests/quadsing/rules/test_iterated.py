import math

import mpmath
import numpy as np
import pytest

import quadsing as qs
from benchmarks import families
from quadsing.rules.iterated.rule import iterated_rule


def band(x):
    return np.cos(2 * np.pi * x).sum(axis=-1)


def square_lattice(z):
    """Its Green's function, the mean of 1 / (z − cos x − cos y)."""
    return complex(2 / (mpmath.pi * z) * mpmath.ellipk(4 / mpmath.mpc(z) ** 2))


def assert_meets(function, dim, exact, tol, budget=1e8, **options):
    value, error, evaluations, reason = iterated_rule(function, dim, tol, budget, **options)
    assert reason == ""
    assert np.all(abs(value - exact) <= error)
    assert np.all(error <= tol)
    return evaluations


def test_the_cost_grows_with_the_logarithm_of_the_width_and_calls_are_batched():
    calls, costs = [], []
    for z in (0.5 + 1e-3j, 0.5 + 1e-6j):
        f = lambda x, z=z: calls.append(len(x)) or 1 / (z - band(x))  # noqa: E731
        costs.append(assert_meets(f, 2, square_lattice(z), 1e-9))
    assert costs[1] < 4 * costs[0]
    assert len(calls) < sum(costs) / 500


@pytest.mark.parametrize("seed", range(8))
def test_random_rough_and_nearly_singular_integrands(seed):
    rng = np.random.default_rng(seed)
    case = (families.rough, families.nearly_singular)[seed % 2](rng)
    assert_meets(case.f, case.dim, case.exact, 1e-4 if case.dim == 3 else 1e-9)


def test_the_density_of_states_gives_a_known_mean():
    assert families.band_mean(np.abs, 1, 1, 0) == pytest.approx(8 / np.pi**2, abs=1e-13)


def test_the_slivers_of_a_small_sheared_pocket():
    """The ellipse u² + v² < r² in coordinates of determinant 1 has the area π r²."""

    def pocket(x):
        u, v = ((x - (0.21, 0.37) + 0.5) % 1 - 0.5).T
        return (3 * u + v) ** 2 + (v / 3) ** 2 < 0.03**2

    assert_meets(pocket, 2, np.pi * 0.03**2, 1e-11)


def test_a_ridge_that_falls_between_the_first_nodes():
    def shell(x):
        return abs(band(x) - 0.5) < 0.01

    inner, outer = (families.band_mean(lambda e: e > 0, 1, 1, level) for level in (0.51, 0.49))
    assert_meets(shell, 2, outer - inner, 1e-7)


def test_the_foot_of_a_peak_is_followed_even_below_the_tolerance():
    """The mean of 1 / (a − cos) is 1 / √(a² − 1). Its tails are 1e-9 of its weight."""
    gap = 1e-18

    def peak(x):
        return 1 + math.sqrt(2 * gap) / (gap + 2 * np.sin(np.pi * (x[:, 0] - 0.3)) ** 2)

    assert_meets(peak, 1, 2, 1e-2)


def test_a_hint_reveals_a_peak_that_has_no_foot():
    def spike(x):
        return np.exp(-((np.sin(np.pi * (x - (0.3, 0.6))) / np.pi / 1e-6) ** 2).sum(-1)) / 1e-12

    assert iterated_rule(spike, 2, 1e-6, 1e7).value == 0  # the limit of any finite sampling
    assert_meets(spike, 2, np.pi, 1e-6, hints=[(0.3, 0.6)])


def test_the_bar_covers_the_rounding_of_a_tiny_mass():
    """The value is a one-dimensional integral of Bessel functions, by mpmath."""
    mirrors = dict.fromkeys(range(3), 0.0)
    assert_meets(lambda x: 1 / (1e-12 + 3 - band(x)), 3, 0.5054617946381983, 1e-10, mirrors=mirrors)


def test_the_green_function_of_a_matrix():
    z, mixing = 0.9 + 1e-3j, 0.3

    def green(x):
        e, v = band(x), np.full(len(x), mixing)
        return (np.array([[z + e, v], [v, z - e]]) / (z**2 - e**2 - v**2)).T

    s = np.sqrt(z**2 - mixing**2)
    assert_meets(green, 2, np.array([[z, mixing], [mixing, z]]) * square_lattice(s) / s, 1e-9)


def test_each_entry_meets_its_own_relative_tolerance():
    scales = np.array([1e-2, 1e2])
    value, error, _, reason = iterated_rule(
        lambda x: np.outer(abs(band(x)), scales), 1, 0, 1e6, 1e-10
    )
    assert reason == ""
    assert np.all(abs(value - 2 / np.pi * scales) <= error)
    assert np.all(error <= 1e-10 * scales)


def test_what_cannot_be_had_is_said():
    assert iterated_rule(lambda x: 1 / (0.5 - band(x)), 1, 1e-8, 1e7).reason == "not integrable"
    value, error, _, reason = iterated_rule(lambda x: (2 - band(x)) ** -0.5, 2, 1e-12, 1e7)
    assert reason == "rounding"
    assert abs(value - 0.9091727945469297) <= error < 1e-7  # an integral of Bessel functions
    with pytest.raises(qs.QuadsingError, match="whole region"):
        iterated_rule(lambda x: np.sqrt(band(x)), 2, 1e-8, 1e7)


@pytest.mark.parametrize("budget", [200, 2e4, 3e5])
def test_the_budget_is_kept(budget):
    z = 0.5 + 1e-6j
    value, error, spent, reason = iterated_rule(lambda x: 1 / (z - band(x)), 2, 1e-10, budget)
    assert (reason, spent <= budget) == ("budget", True)
    assert abs(value - square_lattice(z)) <= error
