"""What a verdict may say, on errors whose rate is known because they are written as formulas."""

import json
import math

import numpy as np
import pytest

from benchmarks.verdicts import series
from quadsing import Convergence, Estimate, QuadsingError
from quadsing.reports.documents import to_json

M, SMALL = np.array([8, 12, 16, 24, 32, 48]), np.array([3, 4, 5])
record = Convergence.from_values


def test_small_meshes_seldom_exclude_the_true_rate():
    verdicts = series(200, seed=0)
    assert verdicts["faster"] + verdicts["slower"] <= 2


def test_a_rate_that_is_off_by_a_tenth_is_excluded():
    m = np.r_[M, 64, 96]
    values = m**-2.0 * (1 + 3 / m - 5 / m**2) + 20 * np.exp(-1.2 * m)
    verdicts = [record(m, values, rate, exact=0).verdict for rate in (1.9, 2, 2.1)]
    assert verdicts == ["faster", "sharp", "slower"]


@pytest.mark.parametrize("noise", [0, 1e-11])
def test_coarse_meshes_do_not_outvote_fine_ones(noise):
    # The rule for 1 / (cosh a − cos 2πx), whose error is like 1/m until m passes 1/a.
    a, m = 0.014, np.geomspace(4, 7000, 24).astype(int)
    values = 1 / np.tanh(a * m / 2) / np.sinh(a) + noise * np.cos(m**2)
    assert record(m, values, math.inf).verdict == "sharp"


def test_growth_is_a_negative_rate():
    assert record(M, 3 + M**0.45, 0).admitted == pytest.approx((-0.45, -0.45), abs=0.03)


def test_a_jumping_constant_is_judged_by_its_envelope():
    # The rule's error for the indicator of [0, 1/π).
    m = np.geomspace(5, 1e5, 20).astype(int)
    found = record(m, np.ceil(m / np.pi) / m, 2, exact=1 / np.pi)
    assert (found.verdict, found.admits(1), found.excludes(0.5)) == ("slower", True, True)


@pytest.mark.parametrize("exact", [None, 0.0])
def test_two_values_that_agree_by_chance_are_not_convergence(exact):
    errors = [0.11, -0.05, 0.06, 0.02, 0.0 if exact is None else -0.03, 0.0]
    assert record(M, errors, math.inf, exact).verdict != "sharp"


def test_an_exponential_on_small_meshes_may_hide_a_power():
    m = np.arange(2, 8)
    found = record(m, np.exp(-1.5 * m) + 1e-5 / m, math.inf, exact=0)
    assert (found.verdict, found.admits(1)) == ("unresolved", True)


def test_the_error_of_a_reference_widens_the_rate():
    values = M[:4] ** -2.0 * (1 + 1 / M[:4])
    narrow, wide = (record(M[:4], values, 2, Estimate(0, error)) for error in (1e-9, 5e-4))
    assert wide.admitted[0] < narrow.admitted[0] < 2 < narrow.admitted[1] < wide.admitted[1]
    assert record(M, M**-2.0, 2, Estimate(1e-4, 2e-4)).admits(2)


def test_a_reference_that_the_values_contradict_gives_no_sharp_verdict():
    found = record(M, M**-2.0, 2, Estimate(1e-4, 1e-6))
    assert (found.verdict, found.admits(2)) == ("unresolved", True)
    assert "contradicts the reference" in found.explanation


def test_a_predicted_series_decides_three_meshes_only_if_it_is_right():
    values = 2 / SMALL - 0.8 / SMALL**2 + 0.1 * np.exp(-SMALL)

    def verdict(rate, *series):
        return record(SMALL, values, rate, exact=0, powers=(1, 2, 3), series=series).verdict

    assert verdict(1) == "unresolved"
    assert verdict(1, (1, 2), (2, -0.8)) == "sharp"
    assert verdict(1, (1, 4), (2, -0.8)) == "unresolved"
    assert verdict(3, (3, values[-1] * 5**3)) != "sharp"


def test_a_bound_on_the_smooth_part_narrows_the_rate():
    m = np.arange(3, 7)
    values = 1 / m - 0.5 / m**2 + 0.01 * np.exp(-m)
    free, bounded = (record(m, values, 1, 0, smooth=s) for s in (None, 0.02 * np.exp(-m)))
    assert free.admitted[0] < bounded.admitted[0] < 1 < bounded.admitted[1] < free.admitted[1]


@pytest.mark.parametrize("exact", [None, 1.0])
def test_the_constant_is_measured_and_a_wrong_one_is_named(exact):
    found = record(M, 1 - 2j * M**-1.5 * (1 + 2 / M), 1.5, exact, series=[(1.5, -2.5j)])
    assert abs(found.constant.value + 2j) <= found.constant.error < 0.02
    assert "but" in found.explanation
    assert record(M, M**-1.5, 3, exact).constant is None


def test_a_reference_and_bounds_survive_json_in_any_order_of_meshes():
    for error in 1e-3, math.inf:
        original = record([5, 3, 4], [0.2, 0.3, 0.25], 1, Estimate(0, error), smooth=[1, 3, 2])
        assert (original.exact_error, original.smooth) == (error, (3, 2, 1))
        assert Convergence.from_dict(json.loads(to_json(original))) == original
    with pytest.raises(QuadsingError, match="bounds"):
        record(M, 1 / M, 1, 0, smooth=[1, 2])
