"""The systems."""

from functools import cache

import numpy as np

import chem
from chem.systems.model import GaussianModel


class PreciseModel(GaussianModel):
    """What the correction leaves on fine meshes is as small as the usual error of compression."""

    tolerance = 1e-9

    @property
    def fingerprint(self) -> dict:
        return {**super().fingerprint, "tolerance": self.tolerance}


_MAKERS = {
    "anisotropic model": lambda: PreciseModel(
        np.array([0.1, 0.2, 0.3]), -200.0, 1, 1, 15, np.eye(3)
    ),
    "shallow model": lambda: chem.gaussian_model(
        (0.27, 0.16, 0.2), -150, planewaves=13, lattice=np.diag([1.0, 0.9, 1.2])
    ),
    "H2": lambda: chem.preset("h2-z", potential="fixed"),
}


@cache
def system(name: str) -> chem.System:
    return _MAKERS[name]()
