"""The screened sums against sums that share no code with them."""

import math

import numpy as np
import pytest
from pyscf import lib
from pyscf.pbc.df import df, ft_ao

import quadsing as qs
from chem import short_range
from chem.adapter.basis import Basis
from chem.short_range import cutoffs
from chem.short_range.crystals import crystal

PRECISIONS = (1e-6, 1e-8, 1e-10)
FCC = 1 - np.eye(3)


def excess(result, exact):
    return abs(result.values - exact).max() / result.precision


@pytest.mark.parametrize("omega", [0.1, 0.2, 0.5, 1.0, 5.0])
def test_two_center_keeps_its_precision_and_wastes_none(cells, unscreened_two_center, omega):
    _, aux = cells()
    exact = unscreened_two_center(aux, omega)
    excesses = [excess(short_range.two_center(aux, omega, eps), exact) for eps in PRECISIONS]
    assert 0.05 < max(excesses) <= 10


@pytest.mark.parametrize("name", ["SiC", pytest.param("NaCl", marks=pytest.mark.slow)])
def test_only_olvl_is_enough_for_a_real_auxiliary_basis(unscreened_two_center, name):
    _, aux = crystal(name)
    exact = unscreened_two_center(aux, 1.0)
    for precision in PRECISIONS:
        assert excess(short_range.two_center(aux, 1.0, precision), exact) <= 10
    for estimator in ("O0v0", "O0vl", "Olv0"):
        assert excess(short_range.two_center(aux, 1.0, 1e-10, estimator), exact) > 10


@pytest.mark.parametrize("omega", [pytest.param(0.1, marks=pytest.mark.slow), 0.3, 1.0])
def test_three_center_keeps_its_precision_but_not_with_isf(cells, unscreened_three_center, omega):
    cell, aux = cells()
    exact = unscreened_three_center(cell, aux, omega)

    def worst(estimator, precisions):
        sums = (short_range.three_center(cell, aux, omega, eps, estimator) for eps in precisions)
        return max(excess(each, exact) for each in sums)

    assert 0.05 < worst("ME", PRECISIONS) <= 10
    assert worst("ISFQl", [1e-8]) <= 10
    assert worst("ISFQ0", [1e-8]) < worst("ISF", [1e-8]) / 3
    assert worst("ISF", [1e-10]) > 10


def test_dense_diffuse_crystal_needs_more_than_the_papers_prefactor(cells, unscreened_three_center):
    cell, aux = cells(3.0 * FCC, "He", {"He": [[0, [0.12, 1.0]]]}, {"He": [[0, [0.3, 1.0]]]})
    exact = unscreened_three_center(cell, aux, 0.5)
    assert excess(short_range.three_center(cell, aux, 0.5, 1e-8), exact) <= 10
    papers = short_range.three_center(cell, aux, 0.5, 1e-8, prefactor="paper")
    assert excess(papers, exact) > 10
    assert "the paper's prefactor" in repr(papers)
    assert papers.count == short_range.count_three_center(cell, aux, 0.5, 1e-8, prefactor="paper")


def test_the_papers_prefactor_solves_eq_48(cells):
    """Two normalised s functions have (a|b) = (2π/ζ)^(3/2) [erfc(√η_ω R) − erfc(√η R)] / R."""
    _, aux = cells(3.0 * FCC, "He", {"He": [[0, [0.12, 1.0]]]}, {"He": [[0, [0.05, 1.0]]]})
    radius = cutoffs.two_center_cutoffs(Basis.from_cell(aux), 0.3, 1e-8, "Olvl", "paper").item()
    eta = 1 / (2 / 0.05 + 1 / 0.3**2)
    screened = math.erfc(eta**0.5 * radius) - math.erfc(0.025**0.5 * radius)
    assert (2 * np.pi / 0.05) ** 1.5 * screened / radius / eta == pytest.approx(1e-8, rel=0.03)
    with pytest.raises(ValueError, match=r"prefactor.*paper"):
        short_range.two_center(aux, 0.3, 1e-8, prefactor="papers")


UNUSUAL = {
    "cartesian": {"cart": True},
    "slab": {"dimension": 2, "low_dim_ft_type": "inf_vacuum"},
    "wire": {"dimension": 1, "low_dim_ft_type": "inf_vacuum"},
    "molecule": {"dimension": 0},
    "bond under 1 Å": {"atom": [("He", (0, 0, 0)), ("Be", (1.0, 0.9, 1.0))]},
    "faint tail": {
        "basis": {"He": [[0, [0.6, 1.0], [0.5, 1e-6]]], "Be": [[1, [0.7, 1.0], [0.5, 0.0]]]}
    },
    "l up to 6": {
        "atom": "He",
        "basis": {"He": [[0, [0.8, 1.0]], [4, [1.5, 1.0]]]},
        "auxbasis": {"He": [[5, [0.7, 1.0]], [6, [0.9, 1.0]]]},
    },
}


@pytest.mark.parametrize("case", UNUSUAL)
def test_unusual_cells(cells, unscreened_two_center, unscreened_three_center, case):
    cell, aux = cells(**UNUSUAL[case])
    assert excess(short_range.two_center(aux, 0.2, 1e-8), unscreened_two_center(aux, 0.2)) <= 10
    exact = unscreened_three_center(cell, aux, 0.8)
    assert excess(short_range.three_center(cell, aux, 0.8, 1e-8), exact) <= 10


def test_sic_changes_with_omega_as_its_fourier_series_says():
    """Eq. 63: the potentials of two ω differ by one that is smooth, so its series is short."""
    cell, aux = crystal("SiC")
    cell.precision, low, high = 1e-12, 0.4, 0.6
    cell.build()
    waves = cell.get_Gv([17] * 3)
    waves = waves[np.linalg.norm(waves, axis=1) < 6.2]
    squares = np.maximum(np.sum(waves**2, axis=1), 1e-30)
    smooth = np.expm1(-squares / (4 * high**2)) - np.expm1(-squares / (4 * low**2))
    potentials = ft_ao.ft_ao(aux, waves).conj() * (4 * np.pi / cell.vol * smooth / squares)[:, None]
    exact = np.tensordot(ft_ao.ft_aopair(cell, waves), potentials, (0, 0)).real
    first, second = (short_range.three_center(cell, aux, w, 1e-8).values for w in (low, high))
    assert abs(first - second - exact).max() <= 1e-7


@pytest.mark.parametrize("zeta", [0.046, 0.13, 0.5])
def test_a_precision_finer_than_libcints_own_gets_a_warning(cells, zeta):
    """An s function has |φ(G)|² = (2π/ζ)^(3/2) exp(−G²/2ζ), so Eq. 63 gives the sum exactly."""
    _, aux = cells(5.3 * FCC, "He", auxbasis={"He": [[0, [zeta, 1.0]]]})
    squares = np.maximum(np.sum(aux.get_Gv([25] * 3) ** 2, axis=1), 1e-30)
    terms = -np.expm1(-squares / (4 * 0.1**2)) / squares * np.exp(-squares / (2 * zeta))
    exact = 4 * np.pi / aux.vol * (2 * np.pi / zeta) ** 1.5 * terms.sum()
    assert excess(short_range.two_center(aux, 0.1, 1e-10), exact) <= 10
    with pytest.warns(qs.QuadsingWarning, match="truncation only"):
        short_range.two_center(aux, 0.1, 1e-12)


def test_the_description_of_the_crystal_does_not_matter(cells):
    cell, aux = cells()
    plain = short_range.three_center(cell, aux, 1.0, 1e-6)
    a = cell.lattice_vectors()
    moved = [("He", cell.atom_coord(0) - 7 * a[2]), ("Be", cell.atom_coord(1) + 4 * a[0])]
    skewed = short_range.three_center(*cells([a[0], a[1] + 5 * a[0], a[2]], moved), 1.0, 1e-6)
    assert skewed.count == plain.count
    np.testing.assert_allclose(skewed.values, plain.values, rtol=0, atol=1e-12)


def test_auxiliary_cell_may_be_rescaled_or_sit_on_other_atoms(cells):
    cell, aux = cells()
    whole = short_range.three_center(cell, aux, 1.0, 1e-8).values
    rescaled = df.make_modrho_basis(cell, aux.basis)
    scale = np.sqrt(rescaled.intor("int1e_ovlp").diagonal())
    values = short_range.three_center(cell, rescaled, 1.0, 1e-8).values
    np.testing.assert_allclose(values, whole * scale, rtol=0, atol=1e-7)
    _, part = cells(atom=cell._atom[1:])
    values = short_range.three_center(cell, part, 1.0, 1e-8).values
    np.testing.assert_allclose(values, whole[..., -part.nao :], rtol=0, atol=1e-7)


def test_threads_change_no_bit_and_the_cells_are_left_alone(cells):
    cell, aux = cells()
    before = cell.dumps(), aux.dumps()
    results = []
    for threads in (1, 3):
        with lib.with_omp_threads(threads):
            results.append(short_range.three_center(cell, aux, 1.0, 1e-6))
    np.testing.assert_array_equal(results[0].values, results[1].values)
    assert (cell.dumps(), aux.dumps()) == before
    assert f"<td>{results[0].count:,}</td>" in results[0]._repr_html_()
