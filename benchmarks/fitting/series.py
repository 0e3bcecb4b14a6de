"""Energies on one mesh with their processor time. They are cached, so a run can be resumed."""

import shutil
import time
from functools import cache

import numpy as np

import chem
from quadsing.runtime import store

METHODS = ["hf", "os-mp2", "rpa"]
SCHEMES = {
    "plain": {},
    "twisted": {"twist": "balanced"},
    "zeta": {"correction": "zeta", "twist": "balanced"},
}


@cache
def system(crystal) -> chem.System:
    return chem.self_consistent(crystal(), fitting="interpolated")


def point(crystal, scheme: str, m: int) -> tuple[np.ndarray, float]:
    """The time leaves out what all meshes share: the first points and the core Hamiltonian."""

    def run() -> dict:
        fitter, lasting = system(crystal).fitter, store.root()
        _ = fitter.points, fitter.functions.core
        with store.empty():
            start = time.process_time()
            values = [chem.energy(system(crystal), x, m, **SCHEMES[scheme]).value for x in METHODS]
            seconds = time.process_time() - start
            shutil.copytree(store.root(), lasting, dirs_exist_ok=True)
        print(crystal.__name__, scheme, m, np.round(values, 7), f"{seconds:.0f} s", flush=True)
        return {"values": values, "seconds": seconds}

    key = {"system": system(crystal).fingerprint, "scheme": scheme, "m": m}
    entry = store.cached("benchmark points", key, run)
    return np.array(entry["values"]), entry["seconds"]
