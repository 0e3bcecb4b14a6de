"""A file of meshes and values, as sizes and numbers in one unit."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from quadsing.errors import InputError, QuadsingWarning, choose
from quadsing.runtime.files import read_text
from quadsing.tables import cells
from quadsing.tables.columns import mesh_columns, one_series, value_column
from quadsing.tables.documents import tables_in
from quadsing.tables.grid import Grid, grids_in
from quadsing.tables.layout import split_text
from quadsing.tables.quantity import Fit, Quantity
from quadsing.tables.shapes import COUNTS, Shape, shapes_of, sizes_of, written
from quadsing.tables.units import unit_of
from quadsing.tables.workbooks import is_workbook, sheets_in

MAX_BYTES = 1_000_000
MAX_MESHES = 1_000


@dataclass(frozen=True)
class MeshTable:
    """Values in their quantity's usual unit, on meshes of increasing size m, where Nk ∝ m^dim."""

    sizes: tuple[float, ...]
    values: tuple[float, ...]
    #: Each row's mesh, as it was understood, and its place in the file.
    meshes: tuple[str, ...]
    places: tuple[str, ...]
    #: Half a unit of the last digit that the file gives, or the uncertainty that it states.
    rounding: float
    dim: int
    #: The column that was read, its unit in the file, and that unit's size.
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
    meshes: str | None = None,
    rows: Sequence[str] = (),
    sheet: str | None = None,
) -> MeshTable:
    """Read a table. The optional arguments settle what the file leaves open; nothing is guessed."""
    if counts is not None:
        choose("meaning of --counts", counts, COUNTS)
    if unit is not None:
        unit = choose("unit", min(quantity.units_in(unit), default=unit), quantity.units)
    grid = one_series(_grid(path, quantity, sheet), rows)
    _require_rows_fit(grid)
    axes = mesh_columns(grid, meshes)
    index = value_column(grid, axes, column)
    unit = unit or unit_of(grid, index)
    found = _values(grid, axes, index)
    if not 2 <= len(found) <= MAX_MESHES:
        raise InputError(
            f"{path} has {quantity.plural} on {len(found)} mesh(es) in the column "
            f"{grid.listed([index])}. Give between 2 and {MAX_MESHES}, or another --column."
        )
    shapes = shapes_of(list(found), grid, axes[0], counts, dim)
    sizes, dim = sizes_of(shapes, dim)
    ordered = sorted(zip(sizes, map(written, shapes), found.values(), strict=True))
    values, spreads, places = zip(*(row for _, _, row in ordered), strict=True)
    last_digit = min(int(Decimal(repr(v)).normalize().as_tuple().exponent) for v in values)
    scale, _ = quantity.units[unit]
    return MeshTable(
        tuple(sorted(sizes)),
        tuple(value * scale for value in values),
        tuple(mesh for _, mesh, _ in ordered),
        places,
        max(10.0 ** min(last_digit, 0) / 2, *spreads) * scale,
        dim,
        grid.names[index] or f"column {index + 1}",
        unit,
        scale,
        quantity,
    )


def _grid(path: Path, quantity: Quantity, wanted: str | None) -> Grid:
    """The `wanted` table, by name or number; or else the only one that can be meant."""
    if is_workbook(path):
        sheets = sheets_in(path)
    else:
        text = read_text(path, "table", MAX_BYTES)
        sheets = tables_in(text) or [split_text(text, quantity)]
    grids = [grid for sheet in sheets for grid in grids_in(sheet, quantity)]
    if not grids:
        raise InputError(
            f"No line of {path} holds a mesh and its {quantity.name}. Write a header such as "
            f"`mesh,{quantity.name}`, and below it lines such as `4x4x4,-0.0162`."
        )
    numbered = {str(number): grid for number, grid in enumerate(grids, start=1)}
    if wanted is not None:
        named = {n: grid for n, grid in numbered.items() if grid.name == wanted}
        names = [*numbered, *(grid.name for grid in grids if grid.name)]
        possible = named or {wanted: numbered[choose("sheet", wanted, names)]}
    else:
        possible = {n: grid for n, grid in numbered.items() if len(grids) == 1 or _may_suit(grid)}
    if len(possible) != 1:
        among = (f"{n} {grid.name or ', '.join(grid.names)!r:.60}" for n, grid in numbered.items())
        raise InputError(
            f"Cannot tell which table of {path} is meant, among {', '.join(among):.600}. "
            "Give its name or number with --sheet."
        )
    return next(iter(possible.values()))


def _may_suit(grid: Grid) -> bool:
    fits = [grid.quantity.fit(name) for name in grid.names]
    with suppress(InputError):
        fits = [fit for index, fit in enumerate(fits) if index not in mesh_columns(grid)]
    return grid.quantity.fit(grid.name) is not Fit.OTHER and max(fits, default=0) > Fit.OTHER


def _require_rows_fit(grid: Grid) -> None:
    """An unquoted decimal comma between commas would otherwise cut a number in two."""
    for place, row in grid.rows.items():
        if any(map(cells.numeric, row[len(grid.names) :])) and any(map(cells.mesh, row[:2])):
            raise InputError(
                f"{place} has {len(row)} cells where the table has {len(grid.names)} columns. "
                "Name every column, and separate them by semicolons if numbers hold commas."
            )


def _values(grid: Grid, axes: list[int], index: int) -> dict[Shape, tuple[float, float, str]]:
    """Each mesh's value, with its stated uncertainty and its place."""
    by_axis = [cells.without_grouping(grid.column(axis)) for axis in axes]
    meshes = ["x".join(counts) for counts in zip(*by_axis, strict=True)]
    name, found = grid.quantity.name, dict[Shape, tuple[float, float, str]]()
    for place, text, cell in zip(grid.rows, meshes, grid.column(index), strict=True):
        mesh, (value, spread) = cells.mesh(text), cells.measurement(grid.quantity.bare(cell))
        if cells.LIMIT.search(" ".join(grid.rows[place]) if mesh is None else text):
            continue
        if mesh is None and text[:1].isdigit() and value is not None:
            raise InputError(f"{place}: {text!r} is no mesh. Write it as 4 or 4x4x4.")
        if mesh is not None and value is None and not cells.MISSING.fullmatch(cell):
            raise InputError(f"{place}: {cell!r} is no {name}. Correct it or remove it.")
        if mesh is None or value is None:
            lacking = name if mesh else "mesh"
            warnings.warn(f"{place} lacks its {lacking} and is left out.", QuadsingWarning, 3)
        elif (earlier := found.setdefault(mesh, (value, spread, place))[0]) != value:
            raise InputError(
                f"{place} gives the mesh {written(mesh)} a second {name}, {value} after {earlier}. "
                "Keep one series of calculations in a table, or give its label with --rows."
            )
    return found
