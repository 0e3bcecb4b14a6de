"""The crystals, and published energies of diamond."""

import numpy as np
from pyscf.pbc import gto

#: cc-pVDZ for carbon with GTH-HF-rev: Ye and Berkelbach, J. Chem. Theory Comput. 18, 1595, as in
#: hongzhouye/ccgto (BSD-3-Clause, copyright 2021 Hongzhou Ye).
CARBON = [
    [0, [9.031436, -1.960629e-02], [3.821255, -1.291762e-01], [0.473725, 5.822572e-01]],
    [0, [0.149679, 1.0]],
    [1, [4.353457, 8.730943e-02], [1.266307, 2.797034e-01], [0.398715, 5.024424e-01]],
    [1, [0.124238, 1.0]],
    [2, [0.556013, 1.0]],
]
METHODS = ("hf", "mp2", "os-mp2", "rpa")
#: On Γ-centred meshes with the Madelung constant, by Junjie Yang (yangjunjie0320/fftisdf-for-dmet
#: at 1a211fa). His own fit errs by up to 4e-5.
PUBLISHED = {
    2: (-10.957221, -0.234750, -0.171052, -0.253798),
    3: (-11.022245, -0.254930, -0.179828, -0.264163),
    4: (-11.028666, -0.263576, -0.183966, -0.268405),
}
OPPOSITE_SPIN = {4: -0.183966, 5: -0.185826, 6: -0.186626, 8: -0.187224}
#: Fitted to his meshes up to 10³, with their errors.
LIMITS = {"hf": (-11.0252, 2e-4), "os-mp2": (-0.18758, 4e-5)}

_FCC = (1 - np.eye(3)) / 2


def _cell(lattice, atoms, basis="gth-dzv", pseudo="gth-pade"):
    """From lattice vectors in Å and fractional positions."""
    placed = [(symbol, np.dot(position, lattice)) for symbol, position in atoms]
    return gto.M(a=lattice, atom=placed, basis=basis, pseudo=pseudo, verbose=0)


def _hexagonal(a, c):
    return np.array([[a, 0, 0], [-a / 2, a * 3**0.5 / 2, 0], [0, 0, c]])


def diamond():
    return _cell(3.57371 * _FCC, [("C", [0] * 3), ("C", [0.25] * 3)], {"C": CARBON}, "gth-hf-rev")


def boron_nitride():
    """Hexagonal, with one layer in the cell."""
    return _cell(_hexagonal(2.504, 3.33), [("B", [0, 0, 0]), ("N", [1 / 3, 2 / 3, 0])])


def lithium_hydride():
    return _cell(4.0834 * _FCC, [("Li", [0] * 3), ("H", [0.5] * 3)])


def boron_phosphide():
    return _cell(4.538 * _FCC, [("B", [0] * 3), ("P", [0.25] * 3)], "gth-szv")


def aluminium_arsenide():
    return _cell(5.66 * _FCC, [("Al", [0] * 3), ("As", [0.25] * 3)], "gth-szv")


def helium():
    """Strongly compressed, and body-centred cubic."""
    return _cell(2.0 * (0.5 - np.eye(3)), [("He", [0, 0, 0])], "gth-dzvp")


def hydrogen():
    """Tilted molecules in a dense monoclinic cell."""
    lattice = np.array([[2.2, 0, 0], [0, 2.1, 0], [0.5, 0, 2.6]])
    return _cell(lattice, [("H", [0, 0, 0]), ("H", [0.1, 0, 0.25])])
