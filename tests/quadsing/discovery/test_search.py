import jax.numpy as jnp
import numpy as np
import pytest

import quadsing as qs

TURN = 2 * np.pi


@pytest.mark.parametrize("first", [1.9, 1.9999])
def test_two_close_points_of_a_numpy_function(first):
    """first + e^ix + e^iy vanishes at x = −y = π ± arccos(first / 2)."""
    f = qs.Integrand(lambda x: 1 / abs(first + np.exp(1j * TURN * x).sum(-1)), 2)
    x = 0.5 - np.arccos(first / 2) / TURN
    found = [(*s.at, s.order) for s in qs.find_singularities(f)]
    np.testing.assert_allclose(sorted(found), [(-x, x, -1), (x, -x, -1)], atol=1e-7)


def test_a_point_whose_constants_do_not_cancel_exactly():
    f = qs.Integrand(lambda x: 1 / (2.1 - np.cos(TURN * x) @ [1, 1, 0.1]), 3)
    assert qs.find_singularities(f) == (qs.Singularity((0, 0, 0), -2),)


def test_a_weak_point_shows_in_a_derivative():
    f = qs.Integrand(lambda x: 2 + abs(jnp.sin(np.pi * (x[..., 0] - 0.3))) ** 4.5, 1)
    [point] = qs.find_singularities(f)
    assert (*point.at, point.order, point.value) == pytest.approx((0.3, 4.5, 2))


def test_a_kink_along_lines_is_no_point():
    with pytest.raises(qs.QuadsingError, match="curve"):
        qs.find_singularities(qs.Integrand(lambda x: abs(np.cos(TURN * x).sum(-1)), 2))
