import numpy as np
import pytest

from quadsing.rates.fits import leading_power_limit, power_fit


def test_one_power_is_removed_exactly():
    m = np.arange(3, 6)
    assert power_fit(m, 2 - 7 / m**3, 3) == pytest.approx((2, -7))
    estimate = leading_power_limit(m, 2 - 7 / m**5, 5, noise=0)
    assert (estimate.value, estimate.converged) == (pytest.approx(2, abs=1e-14), True)


@pytest.mark.parametrize("exponential", [-0.5, 0.3, 2.0])
@pytest.mark.parametrize("largest", [5, 6, 8])
def test_the_bar_covers_a_dying_exponential(exponential, largest):
    m = np.arange(largest - 2, largest + 1)
    estimate = leading_power_limit(m, m**-5.0 + exponential * np.exp(-1.7 * m), 5, noise=0)
    assert abs(estimate.value) < estimate.error < 40 * largest**-5.0


def test_data_that_oscillate_or_are_too_few_are_flagged():
    wild = leading_power_limit([3, 4, 5], [1.0, -0.1, 0.02], 5, noise=0)
    assert not wild.converged
    assert "not yet asymptotic" in wild.message
    assert wild.error > 0.12
    assert "Two meshes" in leading_power_limit([2, 3], [1.0, 0.1], 5, noise=0).message
