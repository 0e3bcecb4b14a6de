"""A file of meshes and values, as sizes and numbers in one unit."""

import re
import warnings
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from quadsing.errors import InputError, QuadsingWarning, choose
from quadsing.runtime.files import read_text
from quadsing.tables import cells
from quadsing.tables.columns import mesh_columns, unit_of, value_column
from quadsing.tables.layout import Grid, find_grid
from quadsing.tables.quantity import Quantity
from quadsing.tables.shapes import Shape, sizes_of, written

MAX_BYTES = 1_000_000
MAX_MESHES = 1_000
_MISSING = re.compile(r"(?i)|-+|\?|nan|#?n/?a|none|null|failed|running")


@dataclass(frozen=True)
class MeshTable:
    """Values in their quantity's usual unit, on meshes of increasing size m, where Nk ∝ m^dim."""

    sizes: tuple[float, ...]
    values: tuple[float, ...]
    #: Half a unit of the last digit that the file gives.
    rounding: float
    dim: int
    #: The column that was read, and its unit in the file.
    heading: str
    unit: str
    scale: float
    quantity: Quantity


def read_table(
    path: Path,
    quantity: Quantity,
    column: str | None = None,
    unit: str | None = None,
    counts: str | None = None,
    dim: int | None = None,
) -> MeshTable:
    """Read a table. The optional arguments settle what the file leaves open; nothing is guessed."""
    if counts is not None:
        choose("meaning of --counts", counts, ("per-axis", "total"))
    if unit is not None:
        unit = choose("unit", min(quantity.units_in(unit), default=unit), quantity.units)
    grid = find_grid(read_text(path, "table", MAX_BYTES), quantity)
    _require_rows_fit(grid)
    meshes = mesh_columns(grid)
    index = value_column(grid, meshes, column)
    unit = unit or unit_of(grid, index)
    values = _values(grid, meshes, index)
    if not 2 <= len(values) <= MAX_MESHES:
        raise InputError(
            f"{path} has values on {len(values)} mesh(es). Give between 2 and {MAX_MESHES}."
        )
    found, dim = sizes_of(list(values), grid.plain_names[meshes[0]], counts, dim)
    scale, _ = quantity.units[unit]
    sizes, ordered = zip(*sorted(zip(found, values.values(), strict=True)), strict=True)
    last_digit = min(int(Decimal(repr(e)).as_tuple().exponent) for e in values.values())
    rounding = 10.0**last_digit / 2 * scale
    heading = grid.names[index] or f"column {index + 1}"
    scaled = tuple(value * scale for value in ordered)
    return MeshTable(sizes, scaled, rounding, dim, heading, unit, scale, quantity)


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


def _values(grid: Grid, meshes: list[int], index: int) -> dict[Shape, float]:
    by_axis = [cells.without_grouping(grid.column(axis)) for axis in meshes]
    mesh_cells = ["x".join(counts) for counts in zip(*by_axis, strict=True)]
    values: dict[Shape, float] = {}
    name = grid.quantity.name
    rows = grid.rows, mesh_cells, grid.column(index), grid.numbers(index)
    for line, mesh_cell, cell, value in zip(*rows, strict=True):
        mesh = cells.mesh(mesh_cell)
        if mesh is None and mesh_cell[:1].isdigit() and value is not None:
            raise InputError(f"Line {line}: {mesh_cell!r} is no mesh. Write it as 4 or 4x4x4.")
        if mesh is not None and value is None and not _MISSING.fullmatch(cell):
            raise InputError(f"Line {line}: {cell!r} is no {name}. Correct it or remove the line.")
        if mesh is None or value is None:
            lacking = name if mesh else "mesh"
            warnings.warn(f"Line {line} lacks its {lacking} and is left out.", QuadsingWarning, 3)
        elif values.setdefault(mesh, value) != value:
            raise InputError(
                f"Line {line} gives the mesh {written(mesh)} a second {name}, {value} after "
                f"{values[mesh]}. Keep one series of calculations in a table."
            )
    return values
