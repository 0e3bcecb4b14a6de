import math

import jax.numpy as jnp
import numpy as np
import pytest
import sympy

import quadsing as qs
from quadsing.derivatives import taylor
from quadsing.integrands.formula import symbols

S = qs.Singularity
X, Y, Z = symbols(3)


@pytest.mark.parametrize(
    ("function", "expression", "level"),
    [
        (lambda x: 1 / jnp.linalg.norm(x, axis=-1), (X**2 + Y**2 + Z**2) ** -sympy.S.Half, 4),
        (
            lambda x: jnp.where(x[..., 0] > 0, jnp.sin(x).prod(-1), jnp.nan),
            sympy.sin(X) * sympy.sin(Y) * sympy.sin(Z),
            3,
        ),
        # Taylor mode has no rule for tan, and a wrong one for a complex modulus.
        (lambda x: jnp.tan(x[..., 0] * x[..., 2]), sympy.tan(X * Z), 3),
        (lambda x: abs(x[..., 0] + 1j * x[..., 1]), sympy.sqrt(X**2 + Y**2), 2),
    ],
)
def test_mixed_derivatives_match_sympy(function, expression, level):
    point = {X: 0.3, Y: -0.2, Z: 0.4}
    [found] = taylor.partial_derivatives(
        qs.Integrand(function, 3), np.array([list(point.values())]), np.eye(3)[None], level
    )
    expected = [
        float(expression.diff(X, a, Y, b, Z, c).subs(point))
        for a, b, c in taylor.multi_indices(3, level).tolist()
    ]
    np.testing.assert_allclose(found, expected, atol=1e-11 * max(map(abs, expected)))


def coulomb(order=-1, **options):
    return qs.Integrand(lambda x: 1 / jnp.linalg.norm(x, axis=-1), 3, [S(0, order)], **options)


def test_the_coulomb_kernel():
    # r^(l+1) ∂_z^l (1/r) = ± l! P_l(cos θ), which peaks on the axis; no mixed one is larger.
    assert float(qs.derivative_bound(coulomb(), 6)) == pytest.approx(math.factorial(6), rel=1e-6)
    # In a cell twice as large, the function is 2/r.
    assert float(qs.derivative_bound(coulomb(lattice=2 * np.eye(3)), 2)) == pytest.approx(4)


def test_local_search_finds_a_supremum_between_the_shells():
    f = qs.Integrand.from_expression("abs(x)^0.5 * exp(-50*(x-0.31)^2)", singularities=[S(0, 0.5)])
    bound = qs.derivative_bound(f, 0)
    assert (bound.value, *bound.point) == pytest.approx((1, 0.31), rel=1e-4)
    assert "sampled supremum" in repr(bound)


def test_a_smooth_function():
    f = qs.Integrand(lambda x: jnp.sin(2 * np.pi * x[..., 0] + 1), 1)
    assert float(qs.derivative_bound(f, 2.5)) == pytest.approx((2 * np.pi) ** 3, rel=1e-6)


def test_a_set():
    def function(x):
        return abs(x[..., 1] - x[..., 0]) ** -0.5 * jnp.cos(2 * np.pi * x[..., 0])

    # Up to |α|, |β| = 2: the factors are (1/2)(3/2) < 1 across the set, and (2π)² along it.
    bound = qs.derivative_bound(qs.Integrand(function, 2, [S(on="x2-x1", order=-0.5)]), 2)
    assert (bound.value, bound.derivative) == (pytest.approx(4 * np.pi**2, rel=1e-6), (0, 2))


def test_a_wrong_order_has_no_bound():
    with pytest.warns(qs.QuadsingWarning, match="order near -1.00"):
        assert float(qs.derivative_bound(coulomb(order=-0.5), 1)) == math.inf


def test_a_numpy_function_has_no_derivatives():
    with pytest.raises(qs.QuadsingError, match="needs derivatives"):
        qs.derivative_bound(qs.Integrand(lambda x: np.cos(x[..., 0]), 1), 2)


def test_a_real_power_of_a_negative_base():
    # With u = 2πx, the second derivative is (2π)² (1.6 cos u − 2 cos 2u), largest at u = π.
    f = qs.Integrand(lambda x: (jnp.cos(2 * np.pi * x[..., 0]) - 0.8) ** 2.0, 1)
    assert float(qs.derivative_bound(f, 2)) == pytest.approx(3.6 * 4 * np.pi**2, rel=1e-6)


def test_a_nan_is_never_a_zero():
    root = qs.Integrand(lambda x: jnp.sqrt(jnp.cos(2 * np.pi * x[..., 0])), 1)
    with pytest.raises(qs.QuadsingError, match="not finite at x"):
        qs.derivative_bound(root, 1)
    with pytest.raises(qs.QuadsingError, match="not finite at x"):
        qs.measure_order(root, at=0.4)
    # 0/0 on an axis only. The function is 1/r.
    f = qs.Integrand(lambda x: x[..., 0] / (x[..., 0] * jnp.hypot(*x.T)), 2, [S(0, -1)])
    with pytest.warns(qs.QuadsingWarning, match="only if the function is smooth there"):
        assert float(qs.derivative_bound(f, 0)) == pytest.approx(1)


@pytest.mark.parametrize("form", ["x1", "x2+x1"])
def test_a_factor_of_one_form_needs_three_coordinates(form):
    bound = qs.derivative_bound(coulomb().of(form), 6)
    assert bound.value == pytest.approx(math.factorial(6), rel=1e-6)
    assert (bound.singularity.on, len(bound.point), bound.derivative[3:]) == (form, 6, (0, 0, 0))
