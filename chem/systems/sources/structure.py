"""Structure files, through ASE: CIF, POSCAR and extended XYZ."""

from __future__ import annotations

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from chem import adapter
from quadsing.errors import InputError, require
from quadsing.runtime.files import read_text

MAX_BYTES, MAX_ATOMS = 10_000_000, 1000
#: Atoms closer than this, in Å, are one site listed twice.
_OVERLAP = 0.1
_FORMATS = {".cif": "cif", ".xyz": "extxyz", ".extxyz": "extxyz", ".vasp": "vasp"}


def structure_format(path: Path) -> str | None:
    """ASE's name for the format that the file's name announces, if it announces one."""
    vasp = any(word in path.name.upper() for word in ("POSCAR", "CONTCAR"))
    return _FORMATS.get(path.suffix.lower(), "vasp" if vasp else None)


def read_structure(path: Path, basis: str, pseudo: str | None) -> adapter.Cell:
    """The last structure in a file, in the cell that the file gives."""
    atoms = _read_atoms(path)
    _require_crystal(atoms, path)
    lattice = atoms.cell.array / adapter.BOHR
    sites = list(zip(atoms.get_chemical_symbols(), atoms.positions / adapter.BOHR, strict=True))
    # PySCF wants a right-handed basis; the opposite vectors span the same lattice.
    return adapter.build_cell(np.sign(np.linalg.det(lattice)) * lattice, sites, basis, pseudo)


def _read_atoms(path: Path) -> Any:
    reader, kind = require("ase.io", extra="pyscf"), structure_format(path)
    text = read_text(path, "structure file", MAX_BYTES).replace("−", "-").replace("\xa0", " ")
    # A POSCAR's first line is its title, and may be empty.
    text = (text.rstrip() if kind == "vasp" else text.strip()) + "\n"
    stream = io.BytesIO(text.encode("latin-1", "replace")) if kind == "cif" else io.StringIO(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            # ASE would drop such a row of a CIF, and with it an atom.
            warnings.filterwarnings("error", message="Wrong number")
            return reader.read(stream, format=kind)
    except Exception as error:  # ASE's parsers raise anything, from AssertionError to StopIteration
        raise InputError(
            f"Cannot read {path} as a structure in the format {kind} ({error!r:.200}). Give a CIF, "
            "a POSCAR with element names, or an extended XYZ file with a Lattice."
        ) from None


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
    shares = [share for site in atoms.info.get("occupancy", {}).values() for share in site.values()]
    if any(isinstance(share, float) and share < 0.99 for share in shares):
        raise InputError(f"{path} has partly occupied sites. Give an ordered structure.")
    fractional = atoms.get_scaled_positions()
    apart = (fractional[:, None] - fractional + 0.5) % 1.0 - 0.5
    close = np.triu(np.linalg.norm(apart @ atoms.cell.array, axis=-1) < _OVERLAP, 1)
    if close.any():
        first, second = np.argwhere(close)[0] + 1
        raise InputError(f"In {path}, atoms {first} and {second} are at one site. Remove one.")
