"""A file of meshes and energies, as sizes and values in Hartree."""

import re
import warnings
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from chem.tables import cells
from chem.tables.columns import column, energy_column, mesh_columns, unit_of
from chem.tables.layout import Grid, find_grid, plain_name
from chem.tables.shapes import Shape, sizes_of, written
from quadsing.errors import InputError, QuadsingWarning, choose
from quadsing.runtime.files import read_text

MAX_BYTES = 1_000_000
MAX_MESHES = 1_000
_MISSING = re.compile(r"(?i)|-+|\?|nan|#?n/?a|none|null|failed|running")


@dataclass(frozen=True)
class EnergyTable:
    """Energies in Hartree on meshes of increasing size m, where Nk ∝ m^dim."""

    sizes: tuple[float, ...]
    energies: tuple[float, ...]
    #: Half a unit of the last digit that the file gives.
    rounding: float
    dim: int
    #: The column that was read, and its unit in the file.
    heading: str
    unit: str


def read_table(
    path: Path,
    method: str,
    column: str | None = None,
    unit: str | None = None,
    counts: str | None = None,
    dim: int | None = None,
) -> EnergyTable:
    """Read a table. The optional arguments settle what the file leaves open; nothing is guessed."""
    if counts is not None:
        choose("meaning of --counts", counts, ("per-axis", "total"))
    if unit is not None:
        unit = choose("unit", min(cells.units_in(unit), default=unit), cells.UNITS)
    grid = find_grid(read_text(path, "table", MAX_BYTES))
    _require_rows_fit(grid)
    meshes = mesh_columns(grid)
    index = energy_column(grid, meshes, method, column)
    unit = unit or unit_of(grid, index)
    energies = _energies(grid, meshes, index)
    if not 2 <= len(energies) <= MAX_MESHES:
        raise InputError(
            f"{path} has energies on {len(energies)} mesh(es). Give between 2 and {MAX_MESHES}."
        )
    sizes, dim = sizes_of(list(energies), plain_name(grid.names[meshes[0]]), counts, dim)
    in_hartree = (energy * cells.UNITS[unit] for energy in energies.values())
    ordered_sizes, ordered = zip(*sorted(zip(sizes, in_hartree, strict=True)), strict=True)
    last_digit = min(int(Decimal(repr(e)).as_tuple().exponent) for e in energies.values())
    rounding = 10.0**last_digit / 2 * cells.UNITS[unit]
    heading = grid.names[index] or f"column {index + 1}"
    return EnergyTable(ordered_sizes, ordered, rounding, dim, heading, unit)


def _require_rows_fit(grid: Grid) -> None:
    """An unquoted decimal comma between commas would otherwise cut a number in two."""
    for line, row in grid.rows.items():
        if any(cells.number(cell) is not None for cell in row[len(grid.names) :]) and any(
            map(cells.mesh, row[:2])
        ):
            raise InputError(
                f"Line {line} has {len(row)} cells where the table has {len(grid.names)} columns. "
                "Name every column, and separate them by semicolons if numbers hold commas."
            )


def _energies(grid: Grid, meshes: list[int], index: int) -> dict[Shape, float]:
    by_axis = [cells.without_grouping(column(grid, axis)) for axis in meshes]
    mesh_cells = ["x".join(counts) for counts in zip(*by_axis, strict=True)]
    energies: dict[Shape, float] = {}
    for line, mesh_cell, cell in zip(grid.rows, mesh_cells, column(grid, index), strict=True):
        mesh, energy = cells.mesh(mesh_cell), cells.number(cell)
        if mesh is None and mesh_cell[:1].isdigit() and energy is not None:
            raise InputError(f"Line {line}: {mesh_cell!r} is no mesh. Write it as 4 or 4x4x4.")
        if mesh is not None and energy is None and not _MISSING.fullmatch(cell):
            raise InputError(f"Line {line}: {cell!r} is no energy. Correct it or remove the line.")
        if mesh is None or energy is None:
            lacking = "an energy" if mesh else "a mesh"
            warnings.warn(f"Line {line} lacks {lacking} and is left out.", QuadsingWarning, 3)
        elif energies.setdefault(mesh, energy) != energy:
            raise InputError(
                f"Line {line} gives the mesh {written(mesh)} a second energy, {energy} after "
                f"{energies[mesh]}. Keep one series of calculations in a table."
            )
    return energies
