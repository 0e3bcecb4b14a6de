"""Diagrams from the tables of bands, against the same computed from the orbitals at each point."""

import numpy as np
import pytest

import chem
import quadsing as qs
from chem.integrands.band_tables import band_table
from quadsing.integrands.poles.lazy import one_of_many

K1, K2 = (0.1, 0.2, 0.15), (-0.2, 0.1, 0.3)
LADDER = "<KL|IJ> t_KL^AB"


def agrees_with_the_orbitals(f):
    """To a tenth of an interpolant's tolerance. The meshes hold mirror images and q = 0."""
    direct = f.function.costly
    quick, points = direct.stand_in(), np.random.default_rng(1).uniform(-1, 1, (6, f.dim))
    pairs = [(quick.at(points), direct.at(points))]
    for mesh in (qs.Mesh((3, 2, 3)[-f.dim :]), qs.Mesh((2, 3, 1)[: f.dim], 0.3)):
        pairs.append((quick.on_meshes([mesh]), direct.on_meshes([mesh])))
    for ours, theirs in pairs:
        np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-6 * abs(theirs).max())


@pytest.mark.parametrize("name", [name for name in chem.term_names() if name.count(" ") == 1])
def test_energy_and_linear_terms(model, name):
    agrees_with_the_orbitals(chem.term(model, name, K1, K2))


@pytest.mark.parametrize("axes", ["xyz", "xy", "xz", "y"])
def test_moving_bands_keep_their_gauge(model, axes):
    agrees_with_the_orbitals(chem.eri(model, (0, 1, 1, 0), K1, K2, axes=axes))


def test_mirrors_are_used_where_they_hold(model):
    # The virtual band is odd along z, and this ERI holds it once.
    for k, parities in [((0, 0, 0), [1, 1, -1]), ((0, 0.1, 0.2), [1, 0, 0])]:
        f = chem.eri(model, (0, 0, 0, 1), k)
        assert f.function.costly.stand_in()._parities == parities
        agrees_with_the_orbitals(f)


@pytest.mark.slow
def test_an_oblique_cell_with_several_bands_and_complex_phases():
    cell = [[1, 0, 0], [0.1, 1, 0], [0.05, 0.1, 1]]
    # No mirror closes the seam of this box of waves, so it has to be larger.
    system = chem.gaussian_model((0.15, 0.2, 0.25), -400, n_vir=2, planewaves=20, lattice=cell)
    system.inversion = False
    agrees_with_the_orbitals(chem.term(system, "<AB|CD> t_IJ^CD", K1, K2))
    agrees_with_the_orbitals(chem.amplitude(system, None, K1, K2, axes="yz"))


def test_bands_that_meet_have_no_table_and_are_sampled_directly():
    system = chem.gaussian_model(0.2, n_vir=3)
    alone, shared = (chem.term(system, chem.term_names()[1], axes="z") for _ in "ab")
    with one_of_many():
        accuracy = shared.accuracy
    assert band_table(system, 1) is None
    assert accuracy == alone.accuracy


def test_the_explorer_solves_few_orbitals_for_a_new_k(model, monkeypatch):
    def amplitude(k):
        return chem.amplitude(model, ki=(0, 0, k), axes="yz")

    view, solve, solved = qs.explore(amplitude, k=(0.1, 0.5, 0.05)), model.solve, []
    monkeypatch.setattr(model, "solve", lambda k: solved.extend(k) or solve(k))
    f = view.set(k=0.15).integrand
    assert len(solved) < 50  # The smallest mesh alone has 49 nodes.
    points = np.random.default_rng(2).random((30, 2))
    direct = amplitude(0.15)(points)
    assert abs(f(points) - direct).max() < 1e-5 * abs(direct).max()
    assert view.record.verdict == "sharp"
