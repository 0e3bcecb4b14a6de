"""Which columns hold the meshes and the values, and which rows. Where there is doubt, ask."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

from quadsing.errors import InputError, choose
from quadsing.tables import cells
from quadsing.tables.grid import Grid
from quadsing.tables.quantity import Fit
from quadsing.tables.sheet import MESH_NAME

_AXIS = re.compile(r"(n ?k?|[mk]|mesh) ?[xyz123]")
_OTHER_GRID = re.compile(r"fft|real space|irred|ibz|basis|step|shift|offset")
_METHOD = re.compile(r"(?i)method|theory|level|quantity")
_NOTES = re.compile(r"note|comment|remark|status|message")


def mesh_columns(grid: Grid, wanted: str | None = None) -> list[int]:
    """One column of meshes, or one of counts for each axis."""
    if wanted is not None:
        return [_chosen(grid, wanted)]
    names = [grid.quantity.plain(name) for name in grid.names]
    meshes = {
        index: [cells.mesh(cell) or () for cell in cells.without_grouping(grid.column(index))]
        for index in range(len(names))
    }
    filled = [i for i in meshes if sum(map(bool, meshes[i])) > _wrong(grid, i, meshes[i])]
    axes = [index for index in filled if _AXIS.fullmatch(names[index])]
    if len(axes) in (2, 3):
        return axes
    possible = [i for i in filled if not _OTHER_GRID.search(names[i])]
    possible = [i for i in possible if len(set(meshes[i]) - {()}) > 1] or possible
    named = [i for i in possible if MESH_NAME.fullmatch(names[i])]
    shapes = [i for i in possible if max(map(len, meshes[i])) > 1]
    found = named or shapes or possible
    if found and all(_same(meshes[found[0]], meshes[i]) for i in found):
        return [next((i for i in shapes if _same(meshes[found[0]], meshes[i])), found[0])]
    raise InputError(
        f"Cannot tell which column holds the meshes, among {grid.listed(found or list(meshes))}. "
        "Give its heading or number with --meshes, and write each as 4, 4x4x4 or 64."
    )


def value_column(grid: Grid, meshes: list[int], wanted: str | None) -> int:
    """The `wanted` column, by heading or number; or else the only one that can be meant.

    An empty column competes like any other, so that none stands in for it.
    """
    if wanted is not None:
        return _chosen(grid, wanted)
    quantity, fits, counts = grid.quantity, {}, {}
    for index, name in enumerate(grid.names):
        numbers, fit = grid.numbers(index), quantity.fit(name)
        counts[index] = sum(value is not None for value in numbers)
        is_mesh = MESH_NAME.fullmatch(quantity.plain(name)) and any(
            map(cells.mesh, grid.column(index))
        )
        has_use = counts[index] >= max(_wrong(grid, index, numbers), fit is Fit.UNKNOWN)
        if index not in meshes and not is_mesh and has_use and fit is not Fit.UNRELATED:
            fits[index] = fit
    best = [index for index in fits if fits[index] == max(fits.values())]
    if best and all(_converted(grid, best[0], index) for index in best[1:]):
        sure = fits[best[0]] >= (Fit.PART if len(fits) == 1 else Fit.GENERAL)
        if sure and counts[best[0]]:
            _require_whole_numbers(grid, best[0])
            return best[0]
    among = grid.listed(list(fits or counts))
    raise InputError(
        f"Cannot tell which column holds the {quantity.plural}, among {among}. "
        "Give its heading or number with --column."
    )


def one_series(grid: Grid, labels: Sequence[str]) -> Grid:
    """The rows with these `labels`; and of rows that are labelled by method, those that suit."""
    quantity, keep, columns = grid.quantity, [True] * len(grid.rows), [("", grid.sections)]
    for index, name in enumerate(grid.names):
        column = grid.column(index)
        if not (_NOTES.search(quantity.plain(name)) or any(map(cells.numeric, column))):
            # Papers write a label once, for all the rows below it.
            for row in range(1, len(column) if column[0] else 0):
                column[row] = column[row] or column[row - 1]
            columns.append((name, column))
    for label in labels:
        searched = [column for _, column in columns] + [*map(grid.column, range(len(grid.names)))]
        found = [[cell.casefold() == label.casefold() for cell in column] for column in searched]
        if not any(map(any, found)):
            choose("label of rows", label, sorted({c for _, each in columns for c in each if c}))
        keep = [a and b for a, b in zip(keep, next(filter(any, found)), strict=True)]
    for name, column in columns:
        fits = {label: quantity.fit(label) for label in compress(column, keep)}
        alone = len(fits) == 1 and name and not _METHOD.search(name)  # such as a reference's name
        if alone or any(label.casefold() in map(str.casefold, labels) for label in fits):
            continue
        if Fit.OTHER in fits.values() or not {Fit.UNKNOWN, Fit.UNRELATED} & {*fits.values()}:
            best = max(fits.values(), default=Fit.OTHER)
            fits = {label: fit for label, fit in fits.items() if fit == best or best < Fit.GENERAL}
            keep = [kept and label in fits for kept, label in zip(keep, column, strict=True)]
            unclear = len(fits) > 1 or best is Fit.OTHER
        else:
            unclear = len(fits) > 1 and bool(re.search(quantity.series, quantity.plain(name)))
        if unclear and fits:
            raise InputError(
                f"Cannot tell which rows are meant, among those of {', '.join(map(repr, fits))}. "
                "Give their label with --rows."
            )
    return replace(grid, rows=dict(compress(grid.rows.items(), keep)))


def _wrong(grid: Grid, index: int, read: Sequence[object]) -> int:
    """The cells of a column that are filled, but could not be read."""
    pairs = zip(grid.column(index), read, strict=True)
    return sum(value in (None, ()) and not cells.MISSING.fullmatch(cell) for cell, value in pairs)


def _same(first: list[tuple[int, ...]], second: list[tuple[int, ...]]) -> bool:
    """Whether two columns describe the same meshes, as 4, 64 and 4x4x4 do."""
    pairs = [sorted(map(math.prod, pair)) for pair in zip(first, second, strict=True) if all(pair)]
    return any(all(side**dim == count for side, count in pairs) for dim in (1, 2, 3))


def _converted(grid: Grid, first: int, second: int) -> bool:
    """Whether the second column repeats the first in another unit."""
    units = [grid.quantity.units_in(grid.names[index]) for index in (first, second)]
    if units[0] == units[1] or any(len(each) != 1 for each in units):
        return False
    a, b = (grid.quantity.units[each.pop()][0] for each in units)
    pairs = list(zip(grid.numbers(first), grid.numbers(second), strict=True))
    return all(x and y and math.isclose(a * x, b * y, rel_tol=2e-4) for x, y in pairs)


def _require_whole_numbers(grid: Grid, index: int) -> None:
    """A decimal comma between commas cuts a number in two, even if the pieces find columns."""
    pairs = zip(grid.column(index), grid.column(index + 1), strict=True)
    if all(re.fullmatch(r"-?\d+,\d+(?i:[ed][+-]?\d+)?", f"{a},{b}") for a, b in pairs if a):
        raise InputError(
            f"The column {grid.listed([index])} may be cut off at a decimal comma. Separate the "
            "columns by semicolons, or confirm it with --column."
        )


def _chosen(grid: Grid, wanted: str) -> int:
    numbers = [str(index + 1) for index in range(len(grid.names))]
    if wanted in numbers:
        return numbers.index(wanted)
    plain = grid.quantity.plain
    alike = [index for index, name in enumerate(grid.names) if name == wanted] or [
        index for index, name in enumerate(grid.names) if plain(name) == plain(wanted)
    ]
    if len(alike) > 1:
        raise InputError(f"{wanted!r} heads the columns {grid.listed(alike)}. Give the number.")
    if not alike:
        choose("column", wanted, list(filter(None, grid.names)) or numbers)
    return alike[0]
