"""H2 under the four Madelung settings."""

from collections.abc import Sequence

import chem
from chem.methods.options import MADELUNG
from paper_figs.frame.data import Data, Size, rows_of

METHODS = ("ccd(1)", "ccd(2)", "ccd(3)", "ccd")


def energies(size: Size) -> Data:
    return on_meshes(range(2, 7 if size == "paper" else 5))


def on_meshes(sizes: Sequence[int]) -> Data:
    system = chem.preset("h2-z")
    cases = [(method, madelung) for method in METHODS for madelung in MADELUNG]
    # Mesh by mesh, so that each Hartree–Fock solution is built once.
    for m in sizes:
        for method, madelung in cases:
            chem.energy(system, method, (m, m, m), madelung)
    rows = []
    for method, madelung in cases:
        record = chem.convergence(system, method, sizes, madelung=madelung)
        rows += rows_of(record, method=method, madelung=madelung)
    return Data(rows, {"system": system.name, "basis": "gth-szv"})
