"""PySCF cells: building and checking them, and their identity in the cache."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from pyscf import lib
from pyscf.data import nist
from pyscf.df.addons import aug_etb
from pyscf.gto import PTR_COORD
from pyscf.pbc import gto, scf

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, InputTypeError

#: A `pyscf.pbc.gto.Cell`. PySCF has no type annotations.
Cell: TypeAlias = Any
#: One Bohr in Å.
BOHR: float = nist.BOHR
#: The name of a basis or a pseudopotential.
NAME = re.compile(r"[\w+*(), @.-]{1,60}")


def build_cell(
    lattice: Reals, atoms: Sequence[tuple[str, Reals]], basis: Any, pseudo: Any, **options: Any
) -> Cell:
    """A silent cell, from lengths in Bohr."""
    require_names(basis, pseudo)
    cell = gto.Cell(a=lattice, unit="Bohr", basis=basis, pseudo=pseudo, verbose=0, **options)
    cell.atom = [(symbol, position.tolist()) for symbol, position in atoms]
    try:
        # PySCF warns of an odd number of electrons, which `private_copy` refuses.
        with warnings.catch_warnings(action="ignore"):
            cell.build(dump_input=False, parse_arg=False)
    except (RuntimeError, KeyError, ValueError, IndexError) as error:
        elements = ", ".join(dict.fromkeys(symbol for symbol, _ in atoms))
        raise InputError(
            f"PySCF cannot set up {elements} with the basis {basis!r:.60} and the pseudopotential "
            f"{pseudo!r:.60} ({error}). Check both names; gth-szv and gth-pade cover most elements."
        ) from None
    return private_copy(cell)


def require_names(*names: Any) -> None:
    """PySCF would parse any other text, or a file of that name, and evaluate parts of it."""
    for name in names:
        if isinstance(name, str) and (not NAME.fullmatch(name) or Path(name).is_file()):
            raise InputError(
                f"{name!r:.60} is not the name of one of PySCF's bases or pseudopotentials. For "
                "your own, build a cell in Python and use chem.self_consistent(cell)."
            )


def plain_cell(**settings: Any) -> Cell:
    """A silent cell from PySCF's own arguments, unchecked."""
    return gto.M(verbose=0, **settings)


def even_tempered(cell: Cell, ratio: float) -> dict[str, Any]:
    """An auxiliary basis for each element, whose exponents rise by `ratio`."""
    return dict(aug_etb(cell, beta=ratio))


def threads() -> int:
    return int(lib.num_threads())


def private_copy(cell: Cell) -> Cell:
    """A silent copy of a closed-shell crystal's cell, which PySCF is free to modify."""
    if not isinstance(cell, gto.Cell):
        raise InputTypeError(
            f"A {type(cell).__name__} is not a periodic cell. Pass a pyscf.pbc.gto.Cell."
        )
    if not cell._built or not cell.natm:
        raise InputError("The cell has not been built. Give it atoms and call cell.build().")
    if cell.dimension != 3:
        raise InputError(
            f"cell.dimension is {cell.dimension}, but the theory needs the 3D Coulomb kernel. "
            "Use dimension=3; a mesh of 1×1×m or 1×m×m gives a quasi-1D or quasi-2D system."
        )
    if cell.spin or cell.nelectron % 2:
        raise InputError(
            f"The cell is open-shell ({cell.nelectron} electrons, spin {cell.spin}). Only "
            "closed-shell insulators are supported: take a cell of even electron count and no spin."
        )
    if cell.omega:
        raise InputError(
            f"cell.omega is {cell.omega}, which screens the Coulomb kernel. Use omega=0."
        )
    copy = cell.copy()
    copy.verbose, copy.output = 0, None
    return copy


def offsets(cell: Cell) -> Reals:
    """The lattice vector [atom, axis] by which `wrapped` moves each atom back, in integers."""
    fractional = cell.atom_coords() @ np.linalg.inv(cell.lattice_vectors())
    return np.asarray(np.floor(fractional) * (abs(fractional) > 1 + 1e-9).any(axis=1)[:, None])


def wrapped(cell: Cell) -> Cell:
    """The same crystal, with no atom further than one cell from the origin.

    PySCF's sums of basis functions on a grid miss the images of any that is.
    """
    if not offsets(cell).any():
        return cell
    lattice, moved = cell.lattice_vectors(), cell.copy()
    positions = cell.atom_coords() - offsets(cell) @ lattice
    moved._env[cell._atm[:, PTR_COORD, None] + np.arange(3)] = positions
    moved._atom = [(name, x) for (name, _), x in zip(cell._atom, positions.tolist(), strict=True)]
    moved.atom, moved.a, moved.unit, moved.fractional = moved._atom, lattice, "Bohr", False
    return moved


def wrapping_phases(cell: Cell, points: Reals) -> Array:
    """The Bloch sums of `wrapped(cell)` are those of `cell` times these, [k, μ]."""
    counts = np.diff(cell.aoslice_by_atom()[:, 2:]).ravel()
    return np.exp(2j * np.pi * points @ np.repeat(offsets(cell), counts, axis=0).T)


def identity(cell: Cell) -> dict[str, Any]:
    """All that determines a cell's integrals, as a key for the cache."""
    return {
        "lattice": cell.lattice_vectors(),
        "atoms": [cell.elements, cell.atom_charges(), cell.atom_coords()],
        "shells": [
            (cell.bas_atom(s), cell.bas_angular(s), cell.bas_exp(s), cell.bas_ctr_coeff(s))
            for s in range(cell.nbas)
        ],
        "potentials": [[symbol for symbol, _ in cell._atom], cell._pseudo, cell._ecp, cell.nucmod],
        "settings": [cell.nelectron, cell.cart, cell.precision, cell.rcut, cell.exp_to_discard],
    }


def formula(cell: Cell) -> str:
    """The atoms of the cell, as in LiH or C2."""
    counts = {symbol: cell.elements.count(symbol) for symbol in cell.elements}
    return "".join(f"{symbol}{count if count > 1 else ''}" for symbol, count in counts.items())


def cartesian(cell: Cell, points: Reals) -> Reals:
    """Fractional k-points in PySCF's units, 1/Bohr."""
    return np.asarray(points @ cell.reciprocal_vectors(), dtype=float)


def overlap(cell: Cell, points: Reals) -> Array:
    """S[k, μ, ν] at fractional k-points."""
    return np.asarray(scf.hf.get_ovlp(cell, cartesian(cell, points)), dtype=complex)


def adjoint(matrices: Array) -> Array:
    return matrices.conj().swapaxes(-1, -2)


def natural_orbitals(density: Array) -> Array:
    """C[k, i, μ] with D = 2 Σ_i C_μi C*_νi."""
    occupations, axes = np.linalg.eigh(density)
    filled = (occupations > 1e-12 * occupations.max()).any(axis=0)
    return np.asarray(axes[..., filled] * np.sqrt(occupations[:, None, filled].clip(0) / 2)).mT
