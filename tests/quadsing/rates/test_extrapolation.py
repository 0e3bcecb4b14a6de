import itertools
import json

import numpy as np
import pytest

from quadsing import Estimate, QuadsingError, extrapolate

WATSON = 0.505462019717326  # Watson's closed form


def watson_rule(m):
    c = np.cos(2 * np.pi * np.arange(m) / m)
    return (1 / (3 - c[:, None, None] - c[:, None] - c).ravel()[1:]).sum() / m**3


def test_a_finite_series_is_removed_exactly_in_any_order():
    m = np.array([8, 3, 5, 4, 6, 10.0])
    result = extrapolate(m, 2 + 1j + 3 / m - 7j / m**2.5, powers=(2.5, 1))
    assert abs(result.value - (2 + 1j)) <= result.error < 1e-11
    assert result.converged
    assert result.powers == (1, 2.5)


@pytest.mark.parametrize("powers", [(1,), (1, 3), (1, 3, 5), (1, 3, 5, 7, 9, 11), (1, 2, 3)])
@pytest.mark.parametrize("sizes", [(8, 12, 16, 24, 32), (8, 12, 16, 20, 24, 28, 32)])
def test_the_error_covers_the_neglected_terms_closely(sizes, powers):
    result = extrapolate(sizes, [watson_rule(m) for m in sizes], powers)
    assert result.converged
    assert result.error / 100 < abs(result.value - WATSON) < result.error


def test_wrong_powers_are_noticed_and_still_covered():
    sizes = (8, 12, 16, 24, 32)
    result = extrapolate(sizes, [watson_rule(m) for m in sizes], (3, 5))
    assert not result.converged
    assert "like m^-1, where m^-3" in result.message
    assert abs(result.value - WATSON) < result.error


@pytest.mark.parametrize("powers", [(3, 5, 7), (3, 4, 5)])
@pytest.mark.parametrize(
    "errors",  # MP2 on the anisotropic model at 3³ to 7³, in µHa; a separate dense implementation
    [(3.0, 14.6, 10.6, 6.8, 4.4), (-26, 0.6, 3.1, 2.4, 1.6)],
)
def test_small_meshes_with_a_dying_exponential(errors, powers):
    for first, last in itertools.combinations(range(5), 2):
        result = extrapolate(range(3 + first, 4 + last), errors[first : last + 1], powers)
        assert not result.converged
        assert abs(result.value) < result.error


def test_noise_enters_the_error():
    m = np.arange(4, 10.0)
    for seed in range(50):
        values = 1 / m**3 + 1e-7 * np.random.default_rng(seed).uniform(-1, 1, len(m))
        result = extrapolate(m, values, (3, 4, 5), noise=1e-7)
        assert abs(result.value) < result.error < 1e-4


def test_constant_values_need_nothing():
    result = extrapolate([2, 3, 4], [1.5] * 3)
    assert (result.value, result.converged) == (1.5, True)
    assert result.error < 1e-13


@pytest.mark.parametrize(
    "arguments",
    [
        ([4], [1.0]),
        ([4, 4, 8], [1.0, 1.1, 1.2]),
        ([0, 4], [1.0, 1.1]),
        ([4, 8], [1.0, np.nan]),
        ([4, 8, 12], [1.0, 1.1]),
        ([4, 8], [1.0, 1.1], ()),
        ([4, 8], [1.0, 1.1], (-1, -3)),
        ([4, 8], [1.0, 1.1], (1, 1)),
        ([4, 8], ["a", "b"]),
    ],
)
def test_bad_data_are_refused(arguments):
    with pytest.raises(QuadsingError):
        extrapolate(*arguments)


def test_an_estimate_prints_to_its_error_and_keeps_its_message_as_text():
    estimate = Estimate(0.123456789, 2e-5, 1200, False, "a < b")
    assert str(estimate) == "0.123457 ± 2.0e-05 (1,200 evaluations, not converged)\na < b"
    assert "a &lt; b" in estimate._repr_html_()
    assert float(estimate) == 0.123456789
    document = json.loads(json.dumps(Estimate(1 + 2j, np.inf).to_dict(), allow_nan=False))
    assert (document["value"], document["imaginary_part"], document["error"]) == (1, 2, "inf")
