"""ERIs, amplitudes and terms in JAX, against the same computed from the orbitals at each point."""

import jax
import numpy as np
import pytest

import chem
import quadsing as qs

K1, K2 = (0.1, 0.2, 0.15), (-0.2, 0.1, 0.3)
LADDER = "<KL|IJ> t_KL^AB"


def agrees_with_the_orbitals(f, tol):
    """At random points, and from each singular point outwards."""
    random = np.random.default_rng(1)
    offsets = np.outer([0, 1e-5, 1e-2], random.uniform(0.3, 1, f.dim))
    near = [s.at + offsets for s in f.singularities if not s.on]
    points = np.concatenate([random.uniform(-1, 1, (20, f.dim)), *near])
    direct = f.function(points)
    assert f.uses_jax
    with jax.enable_x64(True):
        compiled = np.asarray(jax.jit(lambda x: f.function(x))(points))
    np.testing.assert_allclose(compiled, direct, rtol=tol, atol=tol * np.median(abs(direct)))


@pytest.mark.slow
def test_a_sheet_of_the_amplitude(model):
    f = chem.amplitude(model, None, K1, K2, axes="yz")
    agrees_with_the_orbitals(f, 1e-5)
    assert float(qs.measure_order(f)) == pytest.approx(0, abs=0.01)


def test_few_values_and_small_meshes_need_no_interpolant(model):
    f = chem.term(model, LADDER)
    assert qs.trapezoid(f, (2, 2, 2)) == pytest.approx(f(qs.Mesh((2, 2, 2)).points).mean())
    assert f.function.fitted is None


def test_degenerate_bands_enter_through_their_sum():
    system = chem.gaussian_model(0.2, n_vir=3)
    agrees_with_the_orbitals(chem.term(system, chem.term_names()[1], axes="z"), 1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in chem.term_names() if name.count(" ") == 1])
def test_energy_and_linear_terms(model, name):
    agrees_with_the_orbitals(chem.term(model, name), 1e-5)


@pytest.mark.slow
def test_a_quadratic_term(model):
    f = chem.term(model, "<KL|CD> t_IJ^CD t_KL^AB")
    agrees_with_the_orbitals(f, 3e-3)
    assert float(qs.measure_order(f, on="x2-x1")) == pytest.approx(0, abs=0.01)


@pytest.mark.slow
def test_orders_on_hydrogen():
    pytest.importorskip("pyscf")
    h2 = chem.preset("h2", potential="fixed")
    eris = [chem.eri(h2, bands) for bands in [(0, 0, 0, 0), (0, 0, 0, 1), (0, 0, 1, 1)]]
    for f, order in zip([*eris, chem.amplitude(h2)], [-2, -1, 0, 0], strict=True):
        agrees_with_the_orbitals(f, 1e-4)
        assert float(qs.measure_order(f)) == pytest.approx(order, abs=0.01)
