"""The systems, their reference limits, and timed energies."""

import time
from collections.abc import Callable
from functools import cache

import chem
import quadsing as qs
from quadsing.runtime import store

MONOCLINIC = [[1.0, 0.0, 0.0], [0.0, 1.1, 0.0], [0.0, 0.25, 0.95]]

_MAKERS = {
    "anisotropic model": lambda: chem.preset("model-anisotropic"),
    "isotropic model": lambda: chem.preset("model-isotropic"),
    "monoclinic model": lambda: chem.gaussian_model((0.15, 0.2, 0.28), lattice=MONOCLINIC),
    "H2": lambda: chem.preset("h2", potential="fixed"),
    "H2, Hartree–Fock on each mesh": lambda: chem.preset("h2-z"),
    "diamond": lambda: chem.preset("diamond"),
}


@cache
def system(name: str) -> chem.System:
    return _MAKERS[name]()


def timed(name: str, label: str, m: int, work: Callable[[], float]) -> tuple[float, float]:
    """A value and its processor seconds, bands included, but not the one SCF or reduced basis."""

    def run() -> dict[str, float]:
        system(name).occupied(qs.Mesh((1, 1, 1)))
        for kept in ("_solved", "_spectra"):
            vars(system(name)).get(kept, {}).clear()
        with store.empty():
            start = time.process_time()
            return {"value": work(), "seconds": time.process_time() - start}

    key = {"system": system(name).fingerprint, "scheme": label, "m": m}
    entry = store.cached("benchmark points", key, run)
    return entry["value"], entry["seconds"]
