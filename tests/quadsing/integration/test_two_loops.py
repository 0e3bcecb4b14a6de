import math

import numpy as np
import pytest

import quadsing as qs
from benchmarks import families


def propagator(d, mass=0.0, power=1.0, centre=0.0, order=None):
    order = -2 * power if order is None and not mass else order

    def function(x):
        return (mass + 2 * (np.sin(np.pi * (x - centre)) ** 2).sum(-1)) ** -power

    return qs.Integrand(
        function, d, [qs.Singularity(centre, order)] if order else [], traceable=False
    )


def sunset(a, b, c):
    return a.of("x1") * b.of("x2") * c.of("x2+x1")


def over_sites(masses, powers, apart=(0, 0)):
    """In d = 2, from the factors' coefficients as integrals of Bessel functions."""
    n = np.arange(80)
    terms = math.prod(map(families.site_values, masses, powers, [np.ones(2)] * 3, [n] * 3))
    x, y = (np.where(n, 2, 1) * np.cos(2 * np.pi * n * step) for step in apart)
    return x @ terms @ y


def assert_meets(f, exact, tol=1e-10):
    result = qs.integrate(f, tol)
    assert abs(result.value - exact) <= result.error <= tol
    return result


@pytest.mark.parametrize("seed", range(8))
def test_random_products(seed):
    case = families.two_loop(np.random.default_rng(seed))
    assert assert_meets(case.f, case.exact, 1e-5 if case.dim == 6 else 1e-9).rule == "convolution"


def test_a_logarithm_where_the_two_families_of_powers_meet():
    """Dixon's sum for |2 sin πx|^2p; with p = −¼, both d + γ and 2 d + 3 γ are ½."""
    g, p = propagator(1, power=0.25), -0.25
    exact = math.gamma(1 + 3 * p) / math.gamma(1 + p) ** 3 * 2 ** (-3 * p)
    assert assert_meets(sunset(g, g, g), exact).powers[:2] == (0.5, 0.5)


def test_points_that_fit_no_mesh():
    centre = np.array([0.1234567, 1 / np.pi])
    f = sunset(*(propagator(2, power=0.6, centre=c) for c in (0, 0)), propagator(2, 0.3, 1, centre))
    assert_meets(f, over_sites([0, 0, 0.3], [0.6, 0.6, 1], centre))


@pytest.mark.parametrize(("mass", "order"), [(1e-6, None), (1e-6, -1.5), (0, -1), (0, False)])
def test_a_factor_is_not_taken_at_its_word(mass, order):
    heavy = propagator(2, 0.3)
    f = sunset(propagator(2, mass, 0.75, order=order), heavy, heavy)
    assert_meets(f, over_sites([mass, 0.3, 0.3], [0.75, 1, 1]), 1e-8)


def test_three_light_masses_whose_peaks_are_noisy():
    g = qs.Integrand(lambda x: 1 / (2.03 - np.cos(2 * np.pi * x).sum(-1)), 2, traceable=False)
    assert_meets(sunset(g, g, g), over_sites([2.03 - 2] * 3, [1, 1, 1]), 1e-9)


def test_sums_of_products_and_independent_factors():
    g, h = propagator(1, 1.0), propagator(1, 2.0)
    f = (2 * g.of("x1") + 1j) * h.of("x2-x1") + g.of("x2-x1") * h.of("x2+x1")
    assert_meets(f, (3 / 3**0.5 + 1j) / 8**0.5)


def test_both_diagonals():
    """The coefficients of 1 / (2 − cos) are r^|n| / √3 with r = 2 − √3; x1 takes them at 2n."""
    g, r = propagator(1, 1.0), 2 - 3**0.5
    assert_meets(g.of("x1") * g.of("x2-x1") * g.of("x2+x1"), (1 + r**4) / (1 - r**4) / 3**1.5)


def test_fermi_seas_get_an_honest_bar():
    """Three squares of side ½: along each axis, the triple mean of a window is 3/16."""
    sea = qs.Integrand(lambda x: 1.0 * (np.cos(2 * np.pi * x) > 0).all(-1), 2, traceable=False)
    with pytest.warns(qs.QuadsingWarning, match="rough along curves"):
        result = qs.integrate(sunset(sea, sea, sea), 1e-9, 2_000_000)
    assert abs(result.value - (3 / 16) ** 2) <= result.error < 0.02


@pytest.mark.parametrize("budget", [6000, 50_000])
def test_a_small_budget_is_kept(budget):
    g = propagator(3, power=0.75)
    with pytest.warns(qs.QuadsingWarning, match="budget"):
        result = qs.integrate(sunset(g, g, g), 1e-10, budget)
    assert result.evaluations <= budget
    assert abs(result.value - 0.1812141900) <= result.error  # by extrapolation, to ten digits


def test_the_lemmas_know_of_the_logarithm():
    g = propagator(3, power=0.75)
    assert qs.classify(sunset(g, g, g)).powers[:3] == (1.5, 1.5, 2.5)
    assert qs.classify(sunset(g, g, propagator(3, power=0.6))).powers[:3] == (1.5, 1.8, 1.8)
