import numpy as np
import pytest
from numpy import cos, pi
from scipy import special

import quadsing as qs
from benchmarks._classics import CLASSICS, TRAPS, WATSON, green

SLOW = {"Mahler measure in d = 3", "mass 1e-8", "η = 1e-3, d = 3", "sunset, massless, d = 4"}
SLOW |= {
    "mass 1e-12",
    "sunset, one mass",
    "two points, 0.003 apart",
    "mass 1e-8, declared massless",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n in SLOW)) for n in CLASSICS | TRAPS]
)
def test_known_integrals_converge_within_their_bars(name):
    case = (CLASSICS | TRAPS)[name]
    result = case.integrate()
    assert result.converged
    assert abs(result.value - case.exact) <= result.error + case.slack
    assert result.error <= case.tol


@pytest.mark.parametrize(
    ("function", "dim", "rule"),
    [
        (green(2.5), 2, "trapezoidal"),
        (lambda x, y: green(2)(x - 1, y) ** 0.5, 2, "zeta-corrected"),
        (green(3.01), 3, "trapezoidal"),
        (green(3), 3, "extrapolated"),
        (green(0.5 + 1e-4j), 2, "iterated adaptive"),
    ],
)
def test_the_result_names_its_rule(function, dim, rule):
    result = qs.integrate(function, 1e-8, period=2 * pi, dim=dim)
    assert result.rule == result.to_dict()["rule"] == rule
    assert rule in str(result)


def test_a_wave_that_every_small_mesh_takes_for_a_constant():
    """5040 is a multiple of most small sizes. The wave's mean is 0, to rounding."""
    f = qs.Integrand(
        lambda x: (1 + cos(2 * pi * 10080 * x).prod(-1)) / (3 - cos(2 * pi * x).sum(-1)),
        3,
        [qs.Singularity(0, -2)],
    )
    with pytest.warns(qs.QuadsingWarning):
        assert not qs.integrate(f, max_evaluations=300_000).converged


@pytest.mark.parametrize("tol", [1e-3, 1e-10])
def test_a_bump_that_breaks_the_symmetry_is_counted(tol):
    def function(x):
        bump = np.exp(120 * (cos(2 * pi * (x - [0.3, 0.1, 0.65])) - 1).sum(-1))
        return 1 / (3 - cos(2 * pi * x).sum(-1)) + 1000 * bump

    result = qs.integrate(qs.Integrand(function, 3, [qs.Singularity(0, -2)]), tol)
    assert abs(result.value - WATSON - 1000 * special.ive(0, 120) ** 3) <= result.error <= tol


def test_a_jump_that_is_slightly_off_a_mirror_is_not_folded():
    """A shift keeps the area, which is that of the Fermi sea among the classics."""
    result = qs.integrate(lambda x, y: cos(x - 1e-5) + cos(y) > 0.5, 1e-9, period=2 * pi)
    assert abs(result.value - CLASSICS["Fermi sea"].exact) <= result.error <= 1e-9


def test_a_small_pocket_at_a_point_of_symmetry_is_found():
    """The disc sin²(x/2) + sin²(y/2) < s about K has the area 4πs (1 + s/4 + O(s²))."""

    def pocket(x, y):
        return np.sin(x / 2 - pi / 3) ** 2 + np.sin(y / 2 + pi / 3) ** 2 < 1e-4

    result = qs.integrate(pocket, 1e-9, period=2 * pi)
    assert result.value == pytest.approx(1e-4 * (1 + 1e-4 / 4) / pi, abs=1e-9)


@pytest.mark.parametrize(
    ("function", "dim"), [(green(2), 2), (lambda x: green(1)(x - 1) ** 0.6, 1)]
)
def test_a_point_that_is_not_integrable_is_refused(function, dim):
    with pytest.raises(ValueError, match="not integrable"):
        qs.integrate(function, period=2 * pi, dim=dim)


def test_a_pole_along_a_curve_gets_no_bar():
    with pytest.warns(qs.QuadsingWarning, match="integrable"):
        assert qs.integrate(green(0.5), period=2 * pi, dim=2).error == np.inf


@pytest.mark.parametrize(("dim", "budget"), [(1, 200), (2, 2000)])
def test_a_small_budget_serves_a_smooth_function(dim, budget):
    result = qs.integrate(lambda k: np.exp(cos(k).sum(-1)), 1e-6, budget, period=2 * pi, dim=dim)
    assert abs(result.value - special.i0(1) ** dim) <= result.error + 1e-15 <= 1e-6
    assert result.converged
    assert result.evaluations <= budget


def test_noise_below_the_tolerance_is_not_chased():
    def noisy(x, y):
        return cos(x) ** 2 + 1e-7 * np.sin(1e5 * cos(x) + 3e5 * cos(y))

    result = qs.integrate(noisy, 1e-4, period=2 * pi)
    assert (result.rule, result.value) == ("trapezoidal", pytest.approx(0.5, abs=1e-7))


def test_a_half_filled_band_in_five_dimensions():
    result = qs.integrate(lambda k: cos(k).sum(-1) > 0, 1e-2, 10**6, period=2 * pi, dim=5)
    assert result.converged
    assert abs(result.value - 0.5) <= result.error
