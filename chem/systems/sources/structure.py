"""Structure files: CIF through gemmi, and POSCAR and extended XYZ through ASE."""

from __future__ import annotations

import io
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from chem import adapter
from chem.systems.sources.poscar import checked_poscar
from quadsing.errors import InputError, QuadsingError, QuadsingWarning, require
from quadsing.runtime.files import read_text
from quadsing.runtime.progress import tell

MAX_BYTES, MAX_ATOMS = 10_000_000, 1000
#: In Å: atoms closer than the first are at one site, and a symmetry holds to the second.
_OVERLAP, _SYMMETRY = 0.1, 1e-3
#: No bond is shorter than this share of the covalent radii; those of N2 and CO have 0.77 and 0.79.
_SHORTEST = 0.6
_FORMATS = {
    ".cif": "cif",
    ".xyz": "extxyz",
    ".extxyz": "extxyz",
    ".vasp": "vasp",
    ".poscar": "vasp",
}
_SIGNS = str.maketrans("−–\xa0‘’“”", "-- ''\"\"")


def structure_format(path: Path) -> str | None:
    """ASE's name for the format that the file's name announces, if it announces one."""
    vasp = any(word in path.name.upper() for word in ("POSCAR", "CONTCAR"))
    return _FORMATS.get(path.suffix.lower(), "vasp" if vasp else None)


def read_structure(
    path: Path, basis: str, pseudo: str | None, primitive: bool = False
) -> adapter.Cell:
    """The last structure in a file, in the cell that the file gives or else the primitive one."""
    given = _read_atoms(path)
    _require_crystal(given, path)
    smallest, group = _primitive(given)
    atoms = smallest if primitive else given
    lattice = atoms.cell.array / adapter.BOHR
    sites = list(zip(atoms.get_chemical_symbols(), atoms.positions / adapter.BOHR, strict=True))
    # PySCF wants a right-handed basis; the opposite vectors span the same lattice.
    cell = adapter.build_cell(np.sign(np.linalg.det(lattice)) * lattice, sites, basis, pseudo)
    tell(f"Read {path.name}: {_in_words(given)}, space group {group}.")
    if smallest is not given and primitive:
        tell(f"Energies are per primitive cell: {_in_words(smallest)}.")
    elif smallest is not given:
        tell(
            f"Its primitive cell, {smallest.get_chemical_formula('metal')}, costs far less: "
            "use --primitive, or `primitive = true` in a study."
        )
    return cell


def _read_atoms(path: Path) -> Any:
    reader, kind = require("ase.io", extra="pyscf"), structure_format(path)
    text = read_text(path, "structure file", MAX_BYTES).translate(_SIGNS)
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            if kind == "cif":
                require("gemmi", extra="pyscf")
                from chem.systems.sources.cif import read_cif

                atoms = _as_cached(read_cif(text, MAX_ATOMS), text, reader)
            else:
                text = checked_poscar(text) if kind == "vasp" else text.strip() + "\n"
                atoms = reader.read(io.StringIO(text), format=kind)
    except InputError as error:
        raise InputError(f"Cannot read {path}. {error}") from None
    except QuadsingError:
        raise
    except Exception as error:  # The parsers raise anything, from AssertionError to StopIteration.
        raise InputError(
            f"Cannot read {path} as a structure in the format {kind} ({error!r:.200}). Give a CIF, "
            "a POSCAR with element names, or an extended XYZ file with a Lattice."
        ) from None
    for message in dict.fromkeys(
        str(w.message) for w in caught if issubclass(w.category, UserWarning)
    ):
        warnings.warn(f"{path.name}: {message}", QuadsingWarning, stacklevel=4)
    return atoms


def _as_cached(atoms: Any, text: str, reader: Any) -> Any:
    """The same atoms in ASE's order and rounding, if it agrees: caches hold them in that form."""
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        if len(atoms) <= MAX_ATOMS:
            theirs = reader.read(io.BytesIO(text.encode("latin-1", "replace")), format="cif")
            apart = (
                theirs.get_scaled_positions()[:, None] - atoms.get_scaled_positions() + 0.5
            ) % 1
            same = (abs(apart - 0.5) < 1e-9).all(axis=-1) & (
                theirs.numbers[:, None] == atoms.numbers
            )
            paired = all((same.sum(axis) == 1).all() for axis in (0, 1))
            if paired and np.allclose(theirs.cell.array, atoms.cell.array, rtol=0, atol=1e-9):
                return theirs
    return atoms


def _require_crystal(atoms: Any, path: Path) -> None:
    if not np.isfinite([*atoms.cell.array, *atoms.positions]).all():
        raise InputError(f"{path} has a coordinate that is no finite number. Correct it.")
    if not atoms.pbc.all() or abs(np.linalg.det(atoms.cell.array)) < 1e-3:
        raise InputError(
            f"{path} has no cell that is periodic along three axes. Add one; in an XYZ file, as "
            'Lattice="ax ay az bx by bz cx cy cz" on the second line.'
        )
    if not 0 < len(atoms) <= MAX_ATOMS:
        raise InputError(f"{path} has {len(atoms)} atoms. Give a cell of 1 to {MAX_ATOMS}.")
    if not atoms.numbers.all():
        raise InputError(f"{path} has an atom X, which is no element. Name it or remove it.")
    fractional = atoms.get_scaled_positions()
    apart = np.linalg.norm(
        ((fractional[:, None] - fractional + 0.5) % 1 - 0.5) @ atoms.cell.array, axis=-1
    )
    for first, second in np.argwhere(np.triu(apart < _OVERLAP, 1)) + 1:
        raise InputError(f"In {path}, atoms {first} and {second} are at one site. Remove one.")
    radii = require("ase.data", extra="pyscf").covalent_radii[atoms.numbers]
    for first, second in np.argwhere(np.triu(apart < _SHORTEST * (radii[:, None] + radii), 1))[:1]:
        warnings.warn(
            f"In {path.name}, atoms {first + 1} and {second + 1} are only "
            f"{apart[first, second]:.2f} Å apart. Check the units and the kind of coordinates.",
            QuadsingWarning,
            stacklevel=4,
        )


def _primitive(atoms: Any) -> tuple[Any, str]:
    """The smallest cell, which is `atoms` itself if none is smaller, and its space group."""
    spglib = require("spglib", extra="pyscf")
    cell = atoms.cell.array, atoms.get_scaled_positions(), atoms.numbers
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        found = spglib.standardize_cell(cell, True, no_idealize=True, symprec=_SYMMETRY)
        group = spglib.get_spacegroup(cell, symprec=_SYMMETRY) or "unknown"
    if found is None or len(found[2]) == len(atoms):
        return atoms, group
    return type(atoms)(found[2], scaled_positions=found[1], cell=found[0], pbc=True), group


def _in_words(atoms: Any) -> str:
    lengths, angles = (", ".join(f"{x:.5g}" for x in v) for v in atoms.cell.cellpar().reshape(2, 3))
    return f"{atoms.get_chemical_formula('metal')} in a cell of {lengths} Å and {angles}°"
