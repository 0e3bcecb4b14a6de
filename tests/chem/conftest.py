import numpy as np
import pytest
from pyscf.pbc import gto, scf

import chem
from chem.systems.bands import BandSystem


@pytest.fixture(scope="session")
def model():
    return chem.gaussian_model()


@pytest.fixture(scope="session")
def triclinic():
    """Two occupied and two virtual bands, and no symmetry but inversion."""
    lattice = [[1.0, 0.0, 0.0], [0.2, 1.05, 0.0], [0.1, -0.15, 1.1]]
    return chem.gaussian_model((0.21, 0.18, 0.15), -400, 2, 2, planewaves=15, lattice=lattice)


class Rephased(BandSystem):
    """The same crystal with wild complex phases, and none of its symmetry declared."""

    def __init__(self, system):
        self.system, self.name, self.grid = system, "rephased", system.grid
        self.lattice, self.n_occ, self.n_vir = system.lattice, system.n_occ, system.n_vir

    tolerance = 1e-7

    @property
    def fingerprint(self):
        return {"rephased": self.system.fingerprint}

    def solve(self, k):
        energies, states = self.system.solve(k)
        angles = 40 * np.sin(2 * np.pi * k + 1).sum(axis=1)[:, None] * (1 + np.arange(4))
        return energies, states * np.exp(1j * angles)[:, :, None]


@pytest.fixture(scope="session")
def rephased(triclinic):
    return Rephased(triclinic)


SOFT_BASIS = [[0, [1.1, 1.0]], [0, [0.4, 1.0]]]


@pytest.fixture(scope="session")
def make_cell():
    """Two unlike atoms in a triclinic cell: 2 + 2 bands, and no symmetry to hide a wrong phase."""

    def make(**changes):
        settings = {
            "a": [[4.6, 0.0, 0.3], [0.5, 4.4, 0.0], [0.2, -0.4, 4.9]],
            "atom": [("He", (0.1, 0.2, 0.3)), ("He1", (1.9, 1.4, 2.2))],
            "basis": {"He": SOFT_BASIS, "He1": [[0, [1.2, 1.0]], [0, [0.45, 1.0]]]},
            "pseudo": "gth-pade",
            "unit": "Bohr",
            "precision": 1e-10,
            "mesh": [21, 21, 21],
            "verbose": 0,
        }
        return gto.M(**settings | changes)

    return make


@pytest.fixture(scope="session")
def hydrogen():
    """H2 in a cube of 6 Bohr, as in the manual."""

    def make(bond=1.8, **changes):
        settings = {
            "a": 6 * np.eye(3),
            "atom": [("H", (3, 3, 2.1)), ("H", (3, 3, 2.1 + bond))],
            "basis": "gth-szv",
            "pseudo": "gth-pade",
            "unit": "Bohr",
            "ke_cutoff": 100,
            "verbose": 0,
        }
        return gto.M(**settings | changes)

    return make


@pytest.fixture(scope="session")
def cell(make_cell):
    return make_cell()


@pytest.fixture(scope="session")
def run():
    def converge(mf, **settings):
        mf.run(**{"conv_tol": 1e-12, "conv_tol_grad": 1e-8} | settings)
        assert mf.converged
        return mf

    return converge


@pytest.fixture(scope="session")
def fitted(cell, run):
    return run(scf.KRHF(cell, cell.make_kpts((1, 2, 3))).density_fit())


@pytest.fixture(scope="session")
def by_fft(cell, run):
    return run(scf.KRHF(cell, cell.make_kpts((1, 1, 3))))


@pytest.fixture(scope="session")
def snapshot():
    """What a PySCF object holds, in a form that can be compared."""

    def take(thing):
        return {
            name: (id(value), np.copy(value).tolist() if isinstance(value, np.ndarray) else None)
            for name, value in vars(thing).items()
        }

    return take
