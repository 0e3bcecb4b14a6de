import numpy as np
import pytest

from quadsing.rates.fits import leading_power_limit, power_and_exponential_limit, power_fit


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


@pytest.mark.parametrize("power", [-0.05, 0.0, 0.03])
def test_a_fast_exponential_is_measured_and_removed(power):
    m = np.arange(2, 6)
    values = 1 + power * m**-5.0 + 0.7 * 0.11**m
    found = power_and_exponential_limit(m, values, 5, noise=0)
    assert found.value == pytest.approx(1, abs=1e-12)
    assert found.error < leading_power_limit(m[1:], values[1:], 5, noise=0).error / 2


@pytest.mark.parametrize("other", [0.8 ** np.arange(4), (-0.2) ** np.arange(4), np.zeros(4)])
def test_no_exponential_is_claimed_for_slow_alternating_or_flat_values(other):
    assert power_and_exponential_limit(np.arange(2, 6), other, 5, noise=0) is None


def test_the_bar_holds_where_the_model_of_two_terms_is_wrong():
    """With a further power, and an exponential that has a prefactor and may oscillate."""
    random, m, held = np.random.default_rng(1), np.arange(2, 6), []
    for _ in range(300):
        decay, prefactor, turn, phase = random.uniform([1.2, 0, -2, -1], [3, 2, 2, 1])
        smooth = np.exp(-decay * (m - 3)) * (3 / m) ** prefactor
        smooth *= np.cos(max(turn, 0) * (m - 3) + phase) * 10 ** random.uniform(-1, 1.3)
        values = random.choice([-1, 1]) * (3 / m) ** 5 * (1 + random.normal() * (2 / m) ** 2)
        if (found := power_and_exponential_limit(m, values + smooth, 5, noise=0)) is not None:
            held.append(abs(found.value) < found.error)
    assert len(held) > 100
    assert np.mean(held) > 0.95
