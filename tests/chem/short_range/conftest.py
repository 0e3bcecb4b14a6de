"""Small cells, and their lattice sums from PySCF's molecular integrals with no screening."""

import numpy as np
import pytest
from pyscf import gto
from pyscf.pbc import gto as pbc

TRICLINIC = [[5.4, 0.0, 0.0], [0.9, 5.1, 0.0], [-0.6, 1.1, 5.6]]
ATOMS = [("He", (0.1, 0.2, 0.0)), ("Be", (1.9, 1.2, 1.4))]
ORBITALS = {
    "He": [[0, [3.0, 0.4, 0.9], [0.6, 0.7, -0.5]], [1, [0.7, 1.0]]],
    "Be": [[0, [0.5, 1.0]], [2, [0.6, 1.0]]],
}
AUXILIARY = {
    "He": [[0, [0.4, 1.0]], [2, [0.6, 1.0]]],
    "Be": [[0, [6.0, 0.5], [2.0, 0.6]], [1, [0.5, 1.0]], [3, [0.8, 1.0]]],
}


@pytest.fixture(scope="session")
def cells():
    """Makes a cell and its auxiliary cell; by default a pair with no symmetry."""

    def make(a=TRICLINIC, atom=ATOMS, basis=ORBITALS, auxbasis=AUXILIARY, **options):
        common = {"a": a, "atom": atom, "unit": "Bohr", "verbose": 0, **options}
        return pbc.M(basis=basis, **common), pbc.M(basis=auxbasis, **common)

    return make


def _cluster(cell, radius):
    """A molecule of all copies of the cell within `radius`, the home cell first."""
    periods = cell.lattice_vectors()[: cell.dimension]
    reach = np.ceil(radius * np.linalg.norm(np.linalg.pinv(periods), axis=0)).astype(int)
    shifts = (np.array(list(np.ndindex(*(2 * reach + 1)))) - reach) @ periods
    lengths = np.linalg.norm(shifts, axis=1)
    shifts = shifts[np.argsort(lengths)[: np.count_nonzero(lengths <= radius)]]
    atoms = [(name, np.add(x, shift)) for shift in shifts for name, x in cell._atom]
    return gto.M(atom=atoms, basis=cell.basis, unit="Bohr", cart=cell.cart, verbose=0)


def _smallest_exponent(cell):
    return min(exponents.min() for exponents in cell.bas_exps())


def _span(cell):
    return np.linalg.norm(np.ptp(cell.atom_coords(), axis=0))


# Every sum runs until its slowest Gaussian is exp(−33) = 5e-15.
@pytest.fixture(scope="session")
def unscreened_two_center():
    def lattice_sum(aux, omega):
        radius = np.sqrt(33 * (2 / _smallest_exponent(aux) + omega**-2)) + _span(aux)
        cluster = _cluster(aux, radius)
        with cluster.with_range_coulomb(-omega):
            terms = cluster.intor("int2c2e", shls_slice=(0, aux.nbas, 0, cluster.nbas))
        return terms.reshape(aux.nao, -1, aux.nao).sum(axis=1)

    return lattice_sum


@pytest.fixture(scope="session")
def unscreened_three_center():
    def lattice_sum(cell, aux, omega):
        zeta = _smallest_exponent(cell)
        separation = np.sqrt(33 * 2 / zeta)
        reach = np.sqrt(33 * (1 / zeta + 1 / _smallest_exponent(aux) + omega**-2))
        bras, kets = _cluster(cell, separation + _span(cell)), _cluster(aux, reach + _span(cell))
        both, total, n = bras + kets, 0, cell.nbas
        with both.with_range_coulomb(-omega):
            for start in range(0, bras.nbas, n):
                shells = (0, n, start, start + n, bras.nbas, both.nbas)
                terms = both.intor("int3c2e", shls_slice=shells)
                total += terms.T.reshape(-1, aux.nao, cell.nao, cell.nao).sum(axis=0).T
        return total

    return lattice_sum
