import itertools

import jax.numpy as jnp
import numpy as np
import pytest
from scipy import special

import quadsing as qs
from benchmarks._integrands import green_mean
from quadsing.lattices.basis import lattice_points

WATSON = 0.505462019717326  # Watson's closed form
SKEW = np.array([[2.2, 0.4, -0.2], [0.6, 1.8, 0.5], [-0.4, 0.3, 2.8]])


def well(x, w=1.0):
    return (2 * w * np.sin(np.pi * x) ** 2).sum(axis=-1)


def rate(g, sizes):
    coarse, fine = (qs.trapezoid(g, (m,) * g.dim) - g.exact for m in sizes)
    return np.log(coarse / fine) / np.log(sizes[1] / sizes[0])


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_each_term_of_watsons_integrand_gains_two_orders(terms):
    f = qs.Integrand(lambda x: 1 / well(x), 3, [qs.Singularity(0, -2)], exact=WATSON)
    g, integral = qs.subtract(f, terms)
    assert g.exact + integral == pytest.approx(WATSON)
    assert g.singularities[0].order == 2 * terms - 2
    assert rate(g, (16, 20)) == pytest.approx(1 + 2 * terms, abs=0.15)


@pytest.mark.parametrize(("terms", "expected"), [(1, 2.7), (2, 4.7)])
def test_fractional_anisotropic_points(terms, expected):
    w, a = np.array([1.0, 3.0]), np.array([0.5, 0.25])
    f = qs.Integrand(
        lambda x: well(x, w) ** -0.65 + 2 * well(x - a) ** -0.65,
        2,
        [qs.Singularity(0, -1.3), qs.Singularity(a, -1.3)],
        exact=green_mean(0.65, w, 0 * w) + 2 * green_mean(0.65, np.ones(2), 0 * w),
    )
    assert rate(qs.subtract(f, terms).integrand, (64, 80)) == pytest.approx(expected, abs=0.15)


def test_the_remainder_of_a_jax_function_has_derivatives():
    f = qs.Integrand(
        lambda x: (
            (2 + jnp.cos(2 * jnp.pi * x[..., 0])) / (jnp.sin(jnp.pi * x) ** 2).sum(-1) ** 0.75
        ),
        2,
        [qs.Singularity(0, -1.5)],
    )
    g, _ = qs.subtract(f)
    assert g.uses_jax
    assert float(qs.measure_order(g, at=(0, 0))) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("sigma", [0.8, 1.5, 3.0])
def test_the_first_term_is_the_madelung_correction(sigma):
    """Xing and Lin, Inverse volume scaling, Eq. 5, for any damping σ."""
    reciprocal, volume, m = 2 * np.pi * np.linalg.inv(SKEW).T, np.linalg.det(SKEW), 2
    images = np.array(list(itertools.product(range(-2, 3), repeat=3)))

    def coulomb(x):
        squares = ((((x - np.rint(x))[..., None, :] + images) @ reciprocal) ** 2).sum(axis=-1)
        return 4 * np.pi / volume * (np.exp(-1.2 * squares) / squares).sum(axis=-1)

    f = qs.Integrand(coulomb, 3, [qs.Singularity(0, -2)], lattice=reciprocal, traceable=False)
    g, integral = qs.subtract(f, damping=sigma)
    removed = qs.trapezoid(f, (m,) * 3) - qs.trapezoid(g, (m,) * 3) - integral
    distances = np.linalg.norm(lattice_points(m * SKEW, 25)[1:], axis=1)
    real_space = (special.erfc(distances / (2 * sigma**0.5)) / distances).sum()
    xi = removed - 4 * np.pi * sigma / (volume * m**3) + real_space
    assert xi == pytest.approx(qs.madelung(SKEW, (m, m, m)), rel=1e-10)
    assert abs(removed - xi) > 0.05


def test_a_users_auxiliary_function():
    w, point = np.ones(2), [qs.Singularity(0, -1)]
    f = qs.Integrand(
        lambda x: well(x) ** -0.5 * np.cos(2 * np.pi * x[..., 0]),
        2,
        point,
        exact=green_mean(0.5, w, np.array([1, 0])),
    )
    h = qs.Integrand(lambda x: well(x) ** -0.5, 2, point, exact=green_mean(0.5, w, 0 * w))
    g, integral = qs.subtract(f, auxiliary=h)
    assert (integral, g.singularities[0].order) == (h.exact, 1)
    assert rate(g, (32, 40)) == pytest.approx(3, abs=0.15)

    wrong = qs.Integrand(lambda x: 2 * h.function(x), 2, point, exact=2 * h.exact)
    assert qs.subtract(f, auxiliary=wrong).integrand.singularities[0].order == -1
    with pytest.raises(qs.QuadsingError, match="no known mean"):
        qs.subtract(f, auxiliary=qs.Integrand(h.function, 2, point))


def test_a_smooth_function_loses_nothing():
    g, integral = qs.subtract(qs.Integrand(well, 2))
    assert (integral, qs.trapezoid(g, (4, 4))) == pytest.approx((0, 2))


@pytest.mark.parametrize(
    ("order", "options"), [(-1, {"terms": 0}), (-1, {"damping": -1.0}), (-0.3, {})]
)
def test_refusals(order, options):
    f = qs.Integrand(lambda x: well(x) ** -0.5, 2, [qs.Singularity(0, order)])
    with pytest.raises(qs.QuadsingError):
        qs.subtract(f, **options)
