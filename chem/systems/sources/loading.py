"""Systems from a cell or a file, with either kind of potential."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from chem import adapter
from chem.systems.base import System
from chem.systems.fixed_potential import (
    FixedPotential,
    InterpolatedPotential,
    fixed_from,
    truncated_integrals,
)
from chem.systems.interpolated import fitter_for
from chem.systems.self_consistent import self_consistent
from chem.systems.sources.structure import read_structure, structure_format
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh

#: The mesh of the SCF behind a fixed potential, as in the staggered-mesh papers.
_REFERENCE_MESH = Mesh((3, 3, 3))


def system_of_cell(
    cell: adapter.Cell,
    fixed: bool,
    frozen: Any = None,
    auxbasis: Any = None,
    lindep: float | None = None,
    fitting: str | None = None,
    tolerance: float | None = None,
) -> System:
    """Hartree–Fock on each mesh, or else bands from one `vcut_sph` SCF by FFT."""
    adapter.require_names(auxbasis)
    if not fixed:
        return self_consistent(
            cell, frozen, auxbasis, lindep=lindep, fitting=fitting, tolerance=tolerance
        )
    cell = adapter.wrapped(cell)
    fitter = fitter_for(cell, fitting, tolerance, auxbasis)
    auxiliary = None if auxbasis is None else adapter.AuxiliaryBasis.chosen(cell, auxbasis)
    integrals, span = (
        truncated_integrals(cell, _REFERENCE_MESH, cell.mesh),
        adapter.Span.of(cell, lindep),
    )
    solution = adapter.converge(integrals, span)
    if fitter:
        return InterpolatedPotential(fitter, solution, span, frozen)
    return FixedPotential(solution, integrals, span, auxiliary, frozen)


def system_of_file(
    path: Path, basis: str | None, pseudo: str | None, fixed: bool, primitive: bool, **choices: Any
) -> System:
    """The crystal in a structure file or a checkpoint. A checkpoint's own density is kept fixed."""
    if structure_format(path):
        pseudo = "gth-pade" if pseudo is None else None if pseudo.lower() == "none" else pseudo
        cell = read_structure(path, basis or "gth-szv", pseudo, primitive)
        return system_of_cell(cell, fixed, **choices)
    if not adapter.is_checkpoint(path):
        raise InputError(
            f"{path} is neither a structure file (*.cif, *.xyz, *.extxyz, *.vasp, POSCAR) nor "
            "an HDF5 checkpoint. Give one of those; a table of energies goes to "
            "`quadsing extrapolate`."
        )
    if basis is not None or pseudo is not None or primitive:
        raise InputError(
            f"{path} is a checkpoint, which has its own basis, potential and cell. Leave them out."
        )
    if not fixed:
        return system_of_cell(adapter.read_cell(path), fixed, **choices)
    adapter.require_names(auxbasis := choices.pop("auxbasis", None))
    return fixed_from(*adapter.read_solution(path, auxbasis), **choices)
