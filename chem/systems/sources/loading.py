"""Systems from a cell or a file, with either kind of potential."""

from __future__ import annotations

from pathlib import Path

from chem import adapter
from chem.systems.base import System
from chem.systems.fixed_potential import TOLERANCE, FixedPotential, require_grid
from chem.systems.mean_field import from_checkpoint
from chem.systems.self_consistent import self_consistent
from chem.systems.sources.structure import read_structure, structure_format
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh

#: The mesh of the SCF behind a fixed potential, as in the staggered-mesh papers.
_REFERENCE_MESH = Mesh((3, 3, 3))


def system_of_cell(cell: adapter.Cell, fixed: bool) -> System:
    """Hartree–Fock on each mesh, or else bands from one `vcut_sph` SCF by FFT."""
    if not fixed:
        return self_consistent(cell)
    integrals = adapter.GridIntegrals(cell, _REFERENCE_MESH, cell.mesh, TOLERANCE, truncated=True)
    require_grid(integrals)
    return FixedPotential(adapter.converge(integrals), integrals)


def system_of_file(path: Path, basis: str | None, pseudo: str | None, fixed: bool) -> System:
    """The crystal in a structure file or a checkpoint. A checkpoint's own density is kept fixed."""
    if structure_format(path):
        pseudo = "gth-pade" if pseudo is None else None if pseudo.lower() == "none" else pseudo
        return system_of_cell(read_structure(path, basis or "gth-szv", pseudo), fixed)
    if not adapter.is_checkpoint(path):
        raise InputError(
            f"{path} is neither a structure file (*.cif, *.xyz, *.extxyz, *.vasp, POSCAR) nor "
            "an HDF5 checkpoint. Give one of those; a table of energies goes to "
            "`quadsing extrapolate`."
        )
    if basis is not None or pseudo is not None:
        raise InputError(
            f"{path} is a checkpoint, which has its own basis and pseudopotential. Leave them out."
        )
    if not fixed:
        return self_consistent(adapter.read_cell(path))
    saved = from_checkpoint(path)
    auxiliary = (
        saved.integrals.auxiliary if isinstance(saved.integrals, adapter.FittedIntegrals) else None
    )
    integrals = adapter.GridIntegrals(saved.cell, saved.mesh, saved.cell.mesh, TOLERANCE)
    return FixedPotential(saved.solution, integrals, auxiliary)
