import numpy as np
import pytest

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
