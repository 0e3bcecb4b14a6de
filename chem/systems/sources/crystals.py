"""The papers' crystals as PySCF cells, with the GTH-Padé pseudopotential."""

from __future__ import annotations

import numpy as np

from chem import adapter
from quadsing.errors import choose

#: Face-centred cubic: the lattice constant in Å, two atoms, and how far along the cube's diagonal
#: the second one sits.
_FCC = {
    "lih": (4.0834, "Li", "H", 1 / 2),
    "si": (5.431, "Si", "Si", 1 / 4),
    "diamond": (3.5668, "C", "C", 1 / 4),
}
#: The bond lies along x in the two staggered-mesh papers, and along z in the inverse-volume one.
#: On cubic meshes they agree.
_DIMERS = {"h2": 0, "h2-z": 2}


def crystal(name: str, basis: str = "gth-szv") -> adapter.Cell:
    """The primitive cell of `lih`, `si` or `diamond`, or H2 in a cube of 6 Bohr."""
    if choose("crystal", name, [*_DIMERS, *_FCC]) in _DIMERS:
        half_bond = 0.9 * np.eye(3)[_DIMERS[name]]
        atoms = [("H", 3 - half_bond), ("H", 3 + half_bond)]
        return adapter.build_cell(6 * np.eye(3), atoms, basis, "gth-pade", precision=1e-9)
    edge, first, second, position = _FCC[name]
    atoms = [(first, np.zeros(3)), (second, np.full(3, position * edge / adapter.BOHR))]
    return adapter.build_cell((1 - np.eye(3)) * edge / adapter.BOHR / 2, atoms, basis, "gth-pade")
