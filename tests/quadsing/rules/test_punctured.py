import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import cloudpickle
import jax
import jax.numpy as jnp
import numpy as np
import pytest
from scipy import special

import quadsing as qs
from quadsing.rules import tiles

S = qs.Singularity


def watson(xp, at=(0, 0, 0)):
    return qs.Integrand(
        lambda x: 1 / (3 - xp.cos(2 * np.pi * (x - np.array(at))).sum(-1)), 3, [S(at, -2)]
    )


def cosecant(xp, **declaration):
    """Σ_{n=1}^{m−1} 1/sin²(πn/m) = (m² − 1)/3, and m² on the half-shifted mesh (Cauchy)."""
    singularity = S(**{"at": 0, "order": -0.5} | declaration)
    return qs.Integrand(lambda x: xp.sin(np.pi * x[..., 0]) ** -2, 1, [singularity])


@pytest.mark.parametrize("xp", [np, jnp])
def test_closed_form_sums(xp):
    f = cosecant(xp, value=7.0)
    for m in 1, 5, 5000:
        assert qs.trapezoid(f, qs.Mesh(m)) == pytest.approx(((m**2 - 1) / 3 + 7) / m, rel=1e-11)
        assert qs.trapezoid(f, qs.Mesh(m, 0.5)) == pytest.approx(m, rel=1e-11)


def test_compiles_once_in_double_precision_and_leaves_jax_alone():
    traces = []

    def function(x):
        traces.append(x.shape)
        return watson(jnp).function(x)

    f, counts = replace(watson(jnp), function=function), []
    for mesh in qs.Mesh((4, 5, 6)), qs.Mesh((37, 3, 70), (0, 0.5, 0.25)), qs.Mesh((40, 40, 40)):
        assert qs.trapezoid(f, mesh) == pytest.approx(qs.trapezoid(watson(np), mesh), rel=1e-14)
        counts.append(len(traces))
    assert counts[0] == counts[-1]
    assert not jax.config.jax_enable_x64


@pytest.mark.parametrize("xp", [np, jnp])
def test_workers_share_the_sum(xp):
    f, mesh = watson(xp), qs.Mesh((50, 40, 70))
    alone = qs.trapezoid(f, mesh)
    shipped = cloudpickle.loads(cloudpickle.dumps(f))
    with ThreadPoolExecutor(2) as executor:
        assert qs.trapezoid(shipped, mesh, executor=executor) == pytest.approx(alone, rel=1e-15)


def test_a_long_sum_keeps_its_digits():
    f = qs.Integrand(lambda x: 0.1 + 0 * x.sum(-1), 3)
    assert qs.trapezoid(f, (200, 200, 200)) == pytest.approx(0.1, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    "formula",
    [
        lambda xp, x: xp.linalg.norm(xp.sin(x) @ np.array([[1, 2.0], [0, 3]]), axis=-1),
        lambda xp, x: xp.where(x[..., 0] > 0.3, xp.exp(1j * x[..., ::-1]).prod(-1), 2),
        lambda xp, x: xp.stack([x[..., 1], x[..., 0] ** 2], -1).max(-1),
        lambda xp, x: (x[..., :, None] * x[..., None, :] * np.tri(2)).sum((-1, -2)),
        lambda xp, x: xp.sort(x, axis=-1)[..., 0],  # not replayed by scalars
    ],
)
def test_any_function_sums_as_in_numpy(formula):
    mesh = qs.Mesh((7, 9), 0.25)
    f = qs.Integrand(lambda x: formula(jnp, x), 2)
    assert f.uses_jax
    assert qs.trapezoid(f, mesh) == pytest.approx(formula(np, mesh.points).mean(), rel=1e-14)


def test_grid_values_span_several_tiles():
    x, y = np.linspace(0, 1, 70), np.linspace(0, 1, 150)
    values = tiles.grid_values(qs.Integrand(lambda p: p[..., 0] - 2 * p[..., 1], 2), [x, y])
    np.testing.assert_allclose(values, x[:, None] - 2 * y, atol=1e-15)


def test_scipy_function():
    f = qs.Integrand(lambda x: special.j0(np.sin(np.pi * x[..., 0])), 1)
    # The mean of J0(2z sin θ) is J0(z)² (Neumann).
    assert qs.trapezoid(f, (16,)) == pytest.approx(special.j0(0.5) ** 2, rel=1e-14)


@pytest.mark.parametrize("at", [0.5, -0.5, 3.5])
def test_images_of_a_point_are_one_point(at):
    moved = qs.trapezoid(watson(np, (at, 0, at)), (6, 6, 6))
    assert moved == pytest.approx(qs.trapezoid(watson(np), (6, 6, 6)), rel=1e-13)


def test_a_point_off_the_mesh_is_not_punctured_and_a_near_miss_warns():
    f = watson(np, (0.5, 0.5, 0.5))
    assert qs.trapezoid(f, (5, 5, 5)) == pytest.approx(f(qs.Mesh((5, 5, 5)).points).mean())
    with pytest.warns(qs.QuadsingWarning, match="steps from a node"):
        qs.trapezoid(watson(np, (1e-6, 0, 0)), (4, 4, 4))


@pytest.mark.parametrize("traceable", [False, True])
def test_sets_of_two_variables(traceable):
    sets = [S(on="x1", order=0, value=5), S(0.25, 0, "x1 - x2"), S(0.5, 0, "x2+x1", value="keep")]
    f = qs.Integrand(lambda x: 1 + x[..., 0] + 3 * x[..., 1], 2, sets, traceable=traceable)
    nodes = itertools.product(range(8), repeat=2)
    terms = [5 if a == 0 else 0 if (a - b) % 8 == 2 else 1 + (a + 3 * b) / 8 for a, b in nodes]
    assert qs.trapezoid(f, qs.Mesh(8)) == pytest.approx(math.fsum(terms) / 64)


@pytest.mark.parametrize("xp", [np, jnp])
def test_an_undeclared_infinity_is_named(xp):
    f = replace(watson(xp, (0.5, 0.25, 0)), singularities=[])
    with pytest.raises(qs.QuadsingError, match=r"x = \(0.5, 0.25, 0\), node \(2, 1, 0\)"):
        qs.trapezoid(f, (4, 4, 4))


@pytest.mark.parametrize("xp", [np, jnp])
def test_single_precision_is_refused(xp):
    with pytest.raises(TypeError, match="float32"):
        qs.trapezoid(qs.Integrand(lambda x: xp.cos(x[..., 0]).astype("float32"), 1), (4,))


def test_a_single_precision_constant_warns():
    weights = jnp.array([0.1, 0.3])
    with pytest.warns(qs.QuadsingWarning, match="seven digits"):
        qs.trapezoid(qs.Integrand(lambda x: (weights * x).sum(-1), 2), (2, 2))


@pytest.mark.parametrize(
    ("attempt", "kind", "words"),
    [
        (lambda: qs.Integrand(abs, 3, [S((0, 0, 0), -3)]), ValueError, "greater than -3"),
        (lambda: qs.Integrand(abs, 3, [S((0, 0), -1)]), ValueError, "2 coordinate"),
        (lambda: qs.Integrand(abs, 2, lattice=[[1, 1], [2, 2]]), ValueError, "independent"),
        (lambda: qs.Integrand("x", 1), TypeError, "from_expression"),
        (lambda: S(0, math.nan), ValueError, "not finite"),
        (lambda: S(order=0, on="x2*x1"), ValueError, "singular set"),
        (lambda: qs.trapezoid(watson(np), (4, 4)), ValueError, "3 axes"),
        (lambda: qs.trapezoid(watson(np), (10**6,) * 3), MemoryError, "nodes"),
        (lambda: qs.trapezoid(qs.Integrand(lambda x: x.sum(), 2), (4, 4)), ValueError, "shape"),
    ],
)
def test_bad_input(attempt, kind, words):
    with pytest.raises(kind, match=words) as caught:
        attempt()
    assert isinstance(caught.value, qs.QuadsingError)
