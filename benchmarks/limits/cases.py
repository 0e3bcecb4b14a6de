"""The systems, their reference limits, and timed energies."""

import shutil
import time
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

import chem
import quadsing as qs
from chem.systems.model import GaussianModel
from quadsing.runtime import store

MONOCLINIC = [[1.0, 0.0, 0.0], [0.0, 1.1, 0.0], [0.0, 0.25, 0.95]]


class PreciseModel(GaussianModel):
    """What the correction leaves on fine meshes is as small as the usual error of compression."""

    tolerance = 1e-9

    @property
    def fingerprint(self) -> dict:
        return {**super().fingerprint, "tolerance": self.tolerance}


def _precise(widths: tuple[float, ...], lattice: ArrayLike) -> PreciseModel:
    return PreciseModel(np.array(widths), -200.0, 1, 1, 15, np.array(lattice))


_MAKERS = {
    "anisotropic model": lambda: _precise((0.1, 0.2, 0.3), np.eye(3)),
    "isotropic model": lambda: chem.preset("model-isotropic"),
    "monoclinic model": lambda: _precise((0.15, 0.2, 0.28), MONOCLINIC),
    "shallow model": lambda: chem.gaussian_model(
        (0.27, 0.16, 0.2), -150, planewaves=13, lattice=np.diag([1.0, 0.9, 1.2])
    ),
    "H2": lambda: chem.preset("h2-z", potential="fixed"),
    "H2, Hartree–Fock on each mesh": lambda: chem.preset("h2-z"),
    "diamond": lambda: chem.preset("diamond"),
}


@cache
def system(name: str) -> chem.System:
    return _MAKERS[name]()


def timed(name: str, label: str, m: int, work: Callable[[], float]) -> tuple[float, float]:
    """A value and its processor seconds, bands included, but not the one SCF or reduced basis."""

    def run() -> dict[str, float]:
        system(name).solved(*[qs.Mesh((1, 1, 1))] * 2).occupied(qs.Mesh((1, 1, 1)))
        for kept in ("_solved", "_spectra"):
            vars(system(name)).get(kept, {}).clear()
        lasting = store.root()
        with store.empty():
            start = time.process_time()
            entry = {"value": work(), "seconds": time.process_time() - start}
            if store.root().exists():
                shutil.copytree(store.root(), lasting, dirs_exist_ok=True)
        return entry

    key = {"system": system(name).fingerprint, "scheme": label, "m": m}
    entry = store.cached("benchmark points", key, run)
    return entry["value"], entry["seconds"]
