"""Symmetry saves work and changes nothing else."""

import numpy as np
import pytest
from pyscf.pbc.tools import super_cell

from chem import short_range
from chem.adapter.basis import Basis
from chem.short_range.crystals import crystal
from quadsing.lattices.space_group import space_group

FCC = 4.6 * (1 - np.eye(3))
HEXAGONAL = np.array([[6, 0, 0], [-3, np.sqrt(27), 0], [0, 0, 9.5]])
BLENDE = [("He", (0, 0, 0)), ("Be", (2.3, 2.3, 2.3))]


def order(*cells):
    return len(space_group([Basis.from_cell(cell) for cell in cells]).rotation_of)


@pytest.mark.parametrize(
    ("name", "repeats", "expected"),  # F-43m, Fm-3m, P4₂/mnm, Pmm2, and F-43m with 8 translations
    [("SiC", 1, 24), ("NaCl", 1, 48), ("TiO2", 1, 16), ("urea", 1, 4), ("SiC", 2, 192)],
)
def test_orders_of_known_space_groups(name, repeats, expected):
    assert order(*crystal(name, repeats=(repeats,) * 3)) == expected


@pytest.mark.parametrize("nudge", [3e-13, 1e-10, 1e-6])
def test_a_nearly_symmetric_crystal_is_not_taken_for_symmetric(cells, nudge):
    atoms = [BLENDE[0], ("Be", 2.3 + nudge * np.array([1, 2, 4]))]
    assert order(*cells(FCC, atoms)) == 1


def test_the_auxiliary_basis_can_break_the_symmetry(cells):
    cell, _ = cells(FCC, "He")
    assert (order(cell), order(cell, cells(FCC, BLENDE)[1])) == (48, 24)


STRUCTURES = {
    "zinc blende": {"a": FCC, "atom": BLENDE},
    "cartesian": {"a": FCC, "atom": BLENDE, "cart": True},
    "diamond, off the origin": {"a": FCC, "atom": "Be 0.3 0.1 0.2; Be 2.6 2.4 2.5"},
    "screw axis": {
        "a": HEXAGONAL,
        "atom": [("He", (0, 0, 0)), ("He", [1, 2, 1.5] @ HEXAGONAL / 3)],
    },
    "left-handed": {"a": FCC[::-1], "atom": "Be"},
}


@pytest.mark.parametrize("structure", [*STRUCTURES, "supercell"])
def test_sums_are_the_same_without_symmetry(cells, structure):
    if structure == "supercell":
        cell, aux = (super_cell(each, (3, 1, 1)) for each in cells(FCC, BLENDE))
    else:
        cell, aux = cells(**STRUCTURES[structure])
    assert order(cell, aux) > 4
    for function, bases in (short_range.two_center, [aux]), (short_range.three_center, [cell, aux]):
        fast, plain = (function(*bases, 0.6, 1e-5, symmetry=use) for use in (True, False))
        assert fast.count == plain.count
        # libcint is good to 3e-13 of the Coulomb integral 4π/ζ = 31, and its error is not
        # isotropic: without symmetry it leaves 1e-12 in entries that vanish by symmetry.
        np.testing.assert_allclose(fast.values, plain.values, rtol=0, atol=1e-11)
