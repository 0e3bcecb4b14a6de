"""Tables of functions whose poles are lattice sums, which are computed here term by term."""

import itertools
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import quadsing as qs
from quadsing.integrands.poles.fitting import Costly
from quadsing.integrands.poles.kernel import Kernel
from quadsing.integrands.poles.lazy import Interpolated, Lazy, one_of_many
from quadsing.integrands.poles.table import Pole, Table, with_zeros

CELL = np.array([[1.0, 0.0], [0.4, 1.3]])
IMAGES = np.array(list(itertools.product(range(-5, 6), repeat=2)))


def cosine_sum(x):
    """Σ_n (y_1 / |y|)² exp(−2|y|² + i y_2) for y = x + n, without y = 0: order 0."""
    y = (x[..., None, :] - np.round(x[..., None, :]) + IMAGES) @ CELL
    squares = (y**2).sum(-1)
    terms = y[..., 0] ** 2 * np.exp(1j * y[..., 1] - 2 * squares)
    return (terms / np.where(squares > 0, squares, 1)).sum(-1)


def integrand(function, poles, basis=CELL, variables=1, tol=1e-7):
    def on_meshes(meshes):
        axes = (
            m.points.reshape(-1, *[1] * (variables - 1 - n), m.dim) for n, m in enumerate(meshes)
        )
        return function(np.concatenate(np.broadcast_arrays(*axes), axis=-1))

    lazy = Lazy(Costly(function, on_meshes, poles, basis, variables), tol, "f")
    return Interpolated(lazy, len(basis) * variables, [pole.place for pole in poles], basis)


def test_two_points_all_the_way_in():
    def function(x):
        return cosine_sum(x) ** 2 * cosine_sum(x - [0.25, 0.5])

    places = [qs.Singularity(at, 0, value="keep") for at in [(0, 0), (0.25, 0.5)]]
    f = integrand(function, [Pole(places[0], 2), Pole(places[1], 1)])
    assert f.uses_jax
    assert f.accuracy < 1e-7
    offsets = np.outer([0, 1e-9, 1e-5, 0.009, 0.02, 0.4], [0.6, -0.8])
    points = np.concatenate([offsets, offsets + np.array([1.25, -0.5])])
    assert f(points) == pytest.approx(function(points), rel=1e-6)
    assert not replace(f, traceable=False).uses_jax


@pytest.mark.parametrize("cell", [CELL, np.diag([1.0, 1.3])])
@pytest.mark.parametrize("shift", [0, 0.01, 0.3])
def test_a_whole_mesh_has_the_values_of_its_nodes(cell, shift):
    poles = [Pole(qs.Singularity(at, 0, value="keep"), 1) for at in [(0, 0), (0.25, 0.5)]]
    coefficients = with_zeros(np.random.default_rng(0).normal(size=(5, 7)), poles, 2)
    table, mesh = Table(coefficients, Kernel.of(cell), poles, (3, 4)), qs.Mesh((8, 6), shift)
    with np.errstate(all="ignore"):
        expected = table(mesh.points)
    assert table.on_mesh(mesh) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(("flaw", "used"), [(2e-6, True), (1e-3, False), (np.nan, False)])
def test_a_stand_in_is_checked_and_its_error_is_counted(flaw, used):
    poles = [Pole(qs.Singularity((0, 0), 0, value="keep"), 1)]
    flawed = integrand(lambda x: (1 + flaw) * cosine_sum(x), poles).function.costly
    alone, shared = (integrand(cosine_sum, poles, tol=1e-5) for _ in range(2))
    for f in (alone, shared):
        f.function.costly = replace(f.function.costly, stand_in=lambda: flawed)
    with one_of_many():
        assert shared.accuracy < 1e-5
    assert alone.accuracy < 1e-6
    flaw = flaw if used else 0
    points = np.random.default_rng(1).random((50, 2))
    assert shared(points) == pytest.approx((1 + flaw) * alone(points), rel=1e-9)
    # The largest value need not be among the probes that are compared.
    assert flaw / 2 <= shared.accuracy - alone.accuracy <= flaw


def test_three_sets_keep_their_order():
    def bump(x):  # Σ_n y² exp(y − 3y²) / y², but for rounding: a pole that its zero cancels
        y = x[..., None] - np.round(x[..., None]) + np.arange(-5, 6)
        return np.exp(y - 3 * y**2).sum(-1)

    def function(x):
        return bump(x[..., 0]) * bump(x[..., 1] - 0.25) * bump(x[..., 0] + x[..., 1])

    places = {"x1": 0, "x2": 0.25, "x2+x1": 0}
    poles = [Pole(qs.Singularity(at, 0, on), 1) for on, at in places.items()]
    table = integrand(function, poles, np.eye(1), 2, tol=1e-2).function.fit().table
    near = np.array([[1e-5, 0.4], [0.4, 0.25 + 1e-5], [0.3, 1e-5 - 0.3]])
    # Had F kept its error of 1e-3 on the sets, the poles would make 1e6 of it here.
    assert table(near) == pytest.approx(function(near), rel=0.05)


def test_a_kink_stays_a_numpy_function():
    f = integrand(lambda x: abs(np.sin(2 * np.pi * x[..., 0]) - 0.3), [])
    with pytest.warns(qs.QuadsingWarning, match="not smooth enough"):
        assert not f.uses_jax
    assert f(np.zeros((300, 2))) == pytest.approx(0.3)
    assert not (2 * f).uses_jax


def test_integrate_finds_the_table_in_a_process_that_has_not_loaded_jax():
    code = """
import numpy as np, quadsing as qs
from quadsing.integrands.poles.fitting import Costly
from quadsing.integrands.poles.lazy import Interpolated, Lazy

def at(x):
    return 2 + np.cos(2 * np.pi * x[..., 0])

lazy = Lazy(Costly(at, lambda meshes: at(meshes[0].points), [], np.eye(1), 1), 1e-7, "f")
assert abs(qs.integrate(Interpolated(lazy, 1)).value - 2) < 1e-9
assert lazy.ready
"""
    subprocess.run([sys.executable, "-c", code], check=True)
