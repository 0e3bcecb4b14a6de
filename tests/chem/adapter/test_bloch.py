import numpy as np
import pytest

from chem.adapter.bloch import bloch_basis
from quadsing.plane_waves.grid import Grid

POINTS = np.array([[0.13, -0.31, 0.4], [-0.13, 0.31, -0.4], [0, 0, 1 / 3], [1.5, 0, 0]])


@pytest.mark.parametrize("cart", [False, True])
def test_bloch_sums_equal_pyscf(make_cell, cart):
    shells = [[0, [3.0, 0.3, 0.1], [0.6, 0.5, -0.7], [0.1, 0.4, 1.0]], [1, [0.2, 1]], [2, [0.9, 1]]]
    cell = make_cell(basis=shells, cart=cart, precision=1e-14)
    grid = Grid(cell.lattice_vectors(), (3, 4, 5))
    theirs = cell.pbc_eval_gto("GTOval", grid.points @ grid.lattice, kpts=cell.get_abs_kpts(POINTS))
    assert bloch_basis(cell, POINTS, grid) == pytest.approx(np.array(theirs).mT, abs=1e-10)
