"""The number of terms."""

import numpy as np
import pytest
from pyscf.pbc.tools import super_cell

from chem import short_range
from chem.adapter.basis import Basis
from chem.short_range.crystals import crystal
from chem.short_range.cutoffs import BIN_WIDTH, three_center_cutoffs, two_center_cutoffs


def test_counts_are_the_sizes_of_the_sets_in_eqs_49_and_55(cells):
    zetas, edge = (0.5, 0.9), 4.0
    shells = {"He": [[l, [zeta, 1.0]] for l, zeta in enumerate(zetas)]}
    cell, aux = cells(edge * np.eye(3), "He", shells, shells)
    basis, points = Basis.from_cell(cell), edge * (np.array(list(np.ndindex(13, 13, 13))) - 6)
    lengths = np.linalg.norm(points, axis=1)

    pairs = np.sum(lengths[:, None, None] <= two_center_cutoffs(basis, 0.7, 1e-7, "Olvl"))
    assert short_range.count_two_center(aux, 0.7, 1e-7) == pairs
    assert short_range.two_center(aux, 0.7, 1e-7).count == pairs

    table, triples = three_center_cutoffs(basis, basis, 0.7, 1e-7, "ME"), 0
    for a, b in np.ndindex(2, 2):
        for d in points[lengths <= table.separations[a, b]]:
            distances = np.linalg.norm(points - d * zetas[b] / (zetas[a] + zetas[b]), axis=1)
            radii = table.radii[a, b, int(np.linalg.norm(d) // BIN_WIDTH)]
            triples += np.sum(distances[:, None] <= radii)
    assert short_range.count_three_center(cell, aux, 0.7, 1e-7) == triples
    assert short_range.three_center(cell, aux, 0.7, 1e-7).count == triples


def test_cost_falls_as_the_cube_of_omega_and_then_levels_off():
    cell, aux = crystal("SiC")

    def power(omega):
        low, high = (short_range.count_three_center(cell, aux, w, 1e-8) for w in (omega, 2 * omega))
        return np.log2(high / low)

    # The volume within reach goes as η^(−3/2), and 1/η = 1/ω² + 13 at most in this basis.
    assert power(0.04) == pytest.approx(-3, abs=0.15)
    assert -0.15 < power(2.0) < 0


@pytest.mark.parametrize("repeats", [(2, 1, 1), (2, 2, 2), (1, 3, 2)])
def test_cost_is_linear_in_the_supercell(cells, repeats):
    cell, aux = cells()
    large, large_aux, n = super_cell(cell, repeats), super_cell(aux, repeats), np.prod(repeats)
    one = short_range.count_three_center(cell, aux, 0.5, 1e-8)
    assert short_range.count_three_center(large, large_aux, 0.5, 1e-8) == n * one
    one = short_range.count_two_center(aux, 0.5, 1e-8)
    assert short_range.count_two_center(large_aux, 0.5, 1e-8) == n * one


@pytest.mark.parametrize(
    ("name", "smallest"),  # Table 1 of the paper: the auxiliary exponents of the metal, by l
    [
        ("NaCl", [0.046, 0.044, 0.041, 0.089, 0.195]),
        ("ZnS", [0.075, 0.084, 0.093, 0.216, 0.503, 1.213, 2.923]),
        ("TiO2", [0.051, 0.055, 0.059, 0.078, 0.104, 0.241, 0.558]),
    ],
)
def test_the_crystals_have_the_papers_auxiliary_bases(name, smallest):
    metal = Basis.from_cell(crystal(name)[1]).kind_shells[0]
    found = [min(s.exponents[0] for s in metal if s.l == l) for l in range(len(smallest))]
    assert found == pytest.approx(smallest, abs=5e-4)
