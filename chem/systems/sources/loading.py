"""Systems from a cell or a file, with either kind of potential."""

from pathlib import Path

import h5py

from chem.gaussians.cells import Cell
from chem.gaussians.integrals.by_fft import GridIntegrals
from chem.gaussians.integrals.fitted import FittedIntegrals
from chem.systems.base import System
from chem.systems.hartree_fock.fixed_potential import TOLERANCE, FixedPotential, require_grid
from chem.systems.hartree_fock.self_consistent import converge, self_consistent
from chem.systems.sources.checkpoint import from_checkpoint, read_cell
from chem.systems.sources.structure import read_structure, structure_format
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh

#: The mesh of the SCF behind a fixed potential, as in the staggered-mesh papers.
_REFERENCE_MESH = Mesh((3, 3, 3))


def system_of_cell(cell: Cell, fixed: bool) -> System:
    """Hartree–Fock on each mesh, or else bands from one `vcut_sph` SCF by FFT."""
    if not fixed:
        return self_consistent(cell)
    integrals = GridIntegrals(cell, _REFERENCE_MESH, cell.mesh, TOLERANCE, truncated=True)
    require_grid(integrals)
    return FixedPotential(converge(integrals), integrals)


def system_of_file(path: Path, basis: str | None, pseudo: str | None, fixed: bool) -> System:
    """The crystal in a structure file or a checkpoint. A checkpoint's own density is kept fixed."""
    if structure_format(path):
        pseudo = "gth-pade" if pseudo is None else None if pseudo.lower() == "none" else pseudo
        return system_of_cell(read_structure(path, basis or "gth-szv", pseudo), fixed)
    if not h5py.is_hdf5(path):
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
        return self_consistent(read_cell(path))
    saved = from_checkpoint(path)
    auxiliary = saved.integrals.auxiliary if isinstance(saved.integrals, FittedIntegrals) else None
    integrals = GridIntegrals(saved.cell, saved.mesh, saved.cell.mesh, TOLERANCE)
    return FixedPotential(saved.solution, integrals, auxiliary)
