import jax.numpy as jnp
import numpy as np
import pytest
from matplotlib.figure import Figure

import quadsing as qs


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def f():
    def function(x):
        squares = jnp.sin(jnp.pi * (x - 0.25)) ** 2
        return (4 * squares[..., 0] + squares[..., 1]) ** -0.5

    return qs.Integrand(function, 2, [qs.Singularity((0.25, 0.25), -1)])


def test_slice_is_centred_on_the_singular_point(f, ax):
    qs.plot_slice(f, mesh=qs.Mesh((4, 4)), resolution=20, ax=ax)
    values = ax.collections[0].get_array()
    assert values[9:11, 9:11].ravel().tolist() == pytest.approx([values.max()] * 4)
    assert len(ax.lines[0].get_xdata()) == 16


def test_angular_profile_settles_on_the_leading_term(f, ax):
    degrees, values = qs.plot_angular_profile(f, ax=ax).lines[-1].get_data()
    leading = (1 + 3 * np.cos(np.radians(degrees)) ** 2) ** -0.5 / np.pi
    assert values == pytest.approx(leading, rel=1e-3)


def test_each_derivative_is_one_power_steeper(f, ax):
    curves = [np.log(line.get_data()) for line in qs.plot_derivative_growth(f, ax=ax).lines]
    slopes = [np.polyfit(*curve[:, 3:], 1)[0] for curve in curves]
    assert slopes == pytest.approx([-1, -2, -3, -4], abs=0.01)


@pytest.mark.parametrize("arguments", [{"plane": (0, 2)}, {"plane": (1, 1)}, {"at": (0, 0, 0)}])
def test_bad_views(f, ax, arguments):
    with pytest.raises(qs.QuadsingError, match=r"plane|point"):
        qs.plot_slice(f, ax=ax, **arguments)


def test_a_negative_peak_does_not_wash_out_the_slice(f, ax):
    image = qs.plot_slice(-f, resolution=200, ax=ax).collections[0]
    assert image.norm(np.ma.median(image.get_array())) < 0.9


def test_a_positive_order_is_seen_above_the_value_at_the_centre(ax):
    cusp = qs.Integrand(lambda x: 3 + abs(np.sin(np.pi * x)), 1, [qs.Singularity(0, 1, value=3)])
    for side in qs.plot_angular_profile(cusp, ax=ax).lines:
        assert side.get_ydata()[0] == pytest.approx(np.pi, rel=1e-4)
