import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from quadsing import Convergence, QuadsingError
from quadsing.plots.style import panels
from quadsing.reports.documents import to_json

M = np.array([8, 12, 16, 24, 32, 48])
record = Convergence.from_values


@given(st.floats(0.5, 6), st.floats(-2, 2), st.sampled_from([None, 1.0]), st.floats(0, 6))
def test_power_law_with_a_correction(rate, correction, exact, phase):
    values = 1 + np.exp(1j * phase) * M**-rate * (1 + correction / M)
    verdicts = [record(M, values, rate + off, exact).verdict for off in (-0.5, 0, 0.5)]
    assert verdicts == ["faster", "sharp", "slower"]
    found = record(M, values, rate, exact)
    assert abs(found.rate - rate) <= found.rate_error


@pytest.mark.parametrize("exact", [None, 2.0])
@pytest.mark.parametrize("decay", [0.4, 1.0, 2.0, 0.6 + 1j])
def test_exponential_decay_is_super_algebraic(decay, exact):
    found = record(M, 2 + np.exp(-decay * M), math.inf, exact)
    assert (found.rate, found.verdict) == (math.inf, "sharp")
    assert found.excludes(3)


@pytest.mark.parametrize("exact", [None, 0.0])
def test_a_repeated_power_is_a_logarithm(exact):
    values = (np.log(2 * M) + 1) / (2 * M) ** 2
    verdicts = [record(2 * M, values, p, exact, powers=(p, p, p + 1)).verdict for p in (2, 2.5)]
    assert verdicts == ["sharp", "slower"]


def test_a_blend_of_close_powers_is_not_faster():
    found = record(M, M**-2.0 + 5 * M**-2.4, 2, exact=0, powers=(2, 2.4, 3))
    assert found.admits(2)
    assert found.excludes(2.2)  # the slope between the finest meshes


def test_a_power_law_is_not_super_algebraic():
    assert record(M, 1 + M**-5.0, math.inf).verdict == "slower"


def test_small_meshes_mislead():
    # Errors of a k-point sum whose rate is 3, where an exponential of the other sign still shows.
    sizes, errors = [3, 4, 5, 6, 7], [3.0, 14.6, 10.6, 6.8, 4.4]
    for count in 3, 4, 5:
        found = record(sizes[:count], errors[:count], 3)
        assert found.verdict == "unresolved"
        assert found.admits(3)
        assert "add finer meshes" in found.explanation


def test_only_data_exclude_a_rate():
    # 1/m and an exponential pass through three values of m^-3, but not through six.
    m = np.arange(3, 9)
    errors = m**-3.0 - 1.5 * m**-4.0
    assert record(m[:3], errors[:3], 3).admits(1)
    assert record(m, errors, 3, exact=0).excludes(1)


def test_a_measured_rate_does_not_vouch_for_its_own_limit():
    # A k-point sum on 2³ to 4³; meshes up to 8³ give −0.0161932 and the rate 3.
    found = record([2, 3, 4], [-0.01633207477689, -0.01619022730495, -0.01617866218666], 3)
    assert found.admits(3)
    assert not found.limit.converged
    assert abs(found.limit.value + 0.0161932) < found.limit.error


@pytest.mark.parametrize("exact", [None, 1.0])
def test_no_rate_from_noise(exact):
    random = np.random.default_rng(0)
    for size, noise in (2e-16, 0.0), (1e-8, 1e-8):
        for _ in range(50):
            found = record(M, 1 + size * random.standard_normal(len(M)), 3, exact, noise=noise)
            assert math.isnan(found.rate)
            assert found.verdict == "unresolved"


def test_two_meshes_give_no_rate():
    assert record([8, 16], [1 / 8, 1 / 16], 1, exact=0).verdict == "unresolved"


def test_unsorted_sizes_are_sorted_and_repeated_ones_refused():
    assert record(M[::-1], 1 / M[::-1], 1) == record(M, 1 / M, 1)
    with pytest.raises(QuadsingError, match="distinct"):
        record([4, 4, 8], [1, 1, 2], 1)
    with pytest.raises(QuadsingError, match="finite"):
        record([4, 6, 8], [1, math.nan, 2], 1)


@pytest.mark.parametrize("predicted", [2, math.inf])
def test_round_trip_through_json(predicted):
    original = record(M, 1j + M**-2.0, predicted, 1j, 2, (2, 4), "a", series=[(2, 1 + 0j)])
    assert Convergence.from_dict(json.loads(to_json(original))) == original


def test_a_label_stays_text():
    found = record(M, 1 / M, 1, label="<b>$")
    assert "&lt;b&gt;$" in found._repr_html_()
    assert "Nk^-1/3" in repr(found)


def test_the_plot_draws_the_series_unfitted():
    _, [ax] = panels()
    record(M, 1 / M, 1, exact=0, series=[(1, 3.0)]).plot(ax)
    measured, predicted = (line.get_ydata() for line in ax.lines)
    np.testing.assert_allclose(predicted, 3 * measured)


def test_finer_meshes_are_not_advised_once_the_values_are_at_rest():
    values = [1 + 1e-6, 1 + 1e-12, 1, 1, 1]
    record = Convergence.from_values([4, 6, 8, 12, 16], values, 3, noise=1e-15)
    assert record.verdict == "unresolved"
    assert "finer" not in record.explanation
