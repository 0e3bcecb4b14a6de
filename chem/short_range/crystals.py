"""The paper's test systems, all-electron, with their auxiliary bases (its Section III)."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from chem import adapter
from quadsing.arrays import Reals
from quadsing.errors import choose

#: Lattice vectors and atoms, in Å.
_Structure: TypeAlias = tuple[Reals, list[tuple[str, Reals]]]

_WITHOUT_JKFIT = ("Na", "Ti", "Zn")


def _face_centered(edge: float, first: str, second: str, offset: float) -> _Structure:
    return edge / 2 * (1 - np.eye(3)), [(first, np.zeros(3)), (second, np.full(3, offset * edge))]


def _rutile(a: float = 4.64927, c: float = 2.97068, u: float = 0.30502) -> _Structure:
    lattice = np.diag([a, a, c])
    titanium = [(0, 0, 0), (0.5, 0.5, 0.5)]
    oxygen = [(u, u, 0), (-u, -u, 0), (0.5 + u, 0.5 - u, 0.5), (0.5 - u, 0.5 + u, 0.5)]
    atoms = [("Ti", x) for x in titanium] + [("O", x) for x in oxygen]
    return lattice, [(element, np.array(x) @ lattice) for element, x in atoms]


def _solvated_urea() -> _Structure:
    """A stand-in, since the paper's coordinates are only in its supplement.

    Planar urea with textbook bond lengths, and a water that gives a hydrogen bond to its oxygen
    on either side, in a cube of 9 Å.
    """
    on_axis = [("C", (0, 0, 0)), ("O", (0, 0, 1.24))]
    one_side = [
        ("N", (1.15, 0, -0.71)),
        ("H", (2.02, 0, -0.20)),
        ("H", (1.15, 0, -1.72)),
        ("O", (2.30, 0, 2.84)),
        ("H", (1.51, 0, 2.29)),
        ("H", (2.00, 0, 3.75)),
    ]
    mirrored = [(element, (-x, y, z)) for element, (x, y, z) in one_side]
    return 9 * np.eye(3), [(element, np.array(x)) for element, x in on_axis + one_side + mirrored]


STRUCTURES: dict[str, Callable[[], _Structure]] = {
    "SiC": lambda: _face_centered(4.350, "Si", "C", 0.25),
    "ZnS": lambda: _face_centered(5.420, "Zn", "S", 0.25),
    "NaCl": lambda: _face_centered(5.64, "Na", "Cl", 0.5),
    "TiO2": _rutile,
    "urea": _solvated_urea,
}


def crystal(
    name: str,
    repeats: tuple[int, int, int] = (1, 1, 1),
    basis: str = "cc-pvdz",
    auxbasis: str | None = None,
) -> tuple[Any, Any]:
    """A PySCF cell, repeated along its axes, and its auxiliary cell.

    The auxiliary basis is by default JKFIT, or even-tempered with β = 2 where there is none.
    """
    lattice, atoms = STRUCTURES[choose("crystal", name, STRUCTURES)]()
    atoms = [(element, x + n @ lattice) for n in np.ndindex(repeats) for element, x in atoms]
    layout = {"a": np.diag(repeats) @ lattice, "atom": atoms}
    cell = adapter.plain_cell(basis=basis, **layout)
    if auxbasis is not None:
        return cell, adapter.plain_cell(basis=auxbasis, **layout)
    tempered = adapter.even_tempered(cell, 2.0)
    fitting = {
        element: shells if element in _WITHOUT_JKFIT else f"{basis}-jkfit"
        for element, shells in tempered.items()
    }
    return cell, adapter.plain_cell(basis=fitting, **layout)
