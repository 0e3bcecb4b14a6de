import numpy as np
import pytest

from quadsing import Estimate
from quadsing.rates.comparison import distances, shared_limit
from quadsing.rates.fits import blended_limit


def test_the_sharpest_estimate_counts_unless_another_contradicts_it():
    sharp = Estimate(1.0, 0.01)
    assert shared_limit([Estimate(1.2, 0.3), sharp]) == sharp
    spanning = shared_limit([Estimate(1.2, 0.1), sharp])
    assert (spanning.value, spanning.error) == pytest.approx((1.145, 0.155))


def test_distances_reach_the_extreme_ratios():
    first, second = distances(Estimate(0.0, 1.0), np.array([0.5, 3.0]))
    assert (min(first / second), max(first / second)) == (0, 1.5 / 4)


def test_a_blend_of_two_powers():
    m = np.array([3, 4, 5])
    found = blended_limit(m, 1 + m**-3.0 + 30 * m**-5.0 + 20 * m**-7.0, (3, 5), 0.0)
    assert abs(found.value - 1) < min(found.error, 0.1 * (5**-3 + 30 * 5**-5))
    assert blended_limit(m, 1 + m**-3.0 - 5 * m**-5.0, (3, 5), 0.0) is None
