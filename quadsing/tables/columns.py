"""Which columns hold the meshes and the values, and in what unit."""

import re

from quadsing.errors import InputError, choose
from quadsing.tables import cells
from quadsing.tables.layout import MESH_NAME, Grid
from quadsing.tables.quantity import Quantity

_AXIS = re.compile(r"(n ?k?|[mk]|mesh) ?[xyz123]")
_NO_VALUE = re.compile(r"(1 |n ?k |index|unnamed|time|seconds|wall|cpu|err|std|sigma).*")


def mesh_columns(grid: Grid) -> list[int]:
    """One column of meshes, or one of counts for each axis."""
    names = grid.plain_names
    axes = [index for index, name in enumerate(names) if _AXIS.fullmatch(name)]
    if len(axes) in (2, 3):
        return axes
    meshes = {
        index: [cells.mesh(cell) or () for cell in cells.without_grouping(grid.column(index))]
        for index in range(len(names))
    }
    possible = [index for index in meshes if _mostly([bool(mesh) for mesh in meshes[index]])]
    shapes = [index for index in possible if any(len(mesh) > 1 for mesh in meshes[index])]
    named = [index for index in possible if MESH_NAME.fullmatch(names[index])]
    if not (shapes or named or len(possible) == 1):
        raise InputError(
            f"Cannot tell which column holds the meshes, among {_listed(grid, list(meshes))}. "
            "Head it `mesh` or `Nk`, and write each as 4, 4x4x4 or 64."
        )
    return (shapes or named or possible)[:1]


def value_column(grid: Grid, meshes: list[int], wanted: str | None) -> int:
    """The `wanted` column, by heading or number; or else the only one that can be meant."""
    if wanted is not None:
        return _chosen(grid, wanted)
    names = grid.plain_names
    candidates = [
        index
        for index, name in enumerate(names)
        if index not in meshes
        and not _NO_VALUE.fullmatch(name)
        and not re.fullmatch(grid.quantity.unwanted, name)
        and _mostly([value is not None for value in grid.numbers(index)])
    ]
    for hint in grid.quantity.wanted:
        candidates = [i for i in candidates if re.fullmatch(hint, names[i])] or candidates
    if len(candidates) != 1:
        among = _listed(grid, candidates or list(range(len(names))))
        raise InputError(
            f"Cannot tell which column holds the {grid.quantity.name}, among {among}. "
            "Give its heading or number with --column."
        )
    return candidates[0]


def unit_of(grid: Grid, index: int) -> str:
    """The unit that the heading, the cells or a remark gives; the usual one if none does."""
    heading, quantity = grid.names[index], grid.quantity
    beside = [cell for cell in grid.column(index + 1) if re.fullmatch(quantity.unit, cell)]
    stated = quantity.units_in(" ".join([heading, *grid.column(index), *beside]))
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]$", heading)
    if not stated and bracket and not re.search(rf"(?i){quantity.qualifiers}|^\d$", bracket[1]):
        raise _unclear_unit(quantity, f"The heading {heading!r} names no unit that is known")
    if stated and re.search(r"10\^|\de[+-]?\d", heading):
        raise _unclear_unit(quantity, f"The heading {heading!r} scales its unit")
    stated = stated or set().union(*(_remarked_units(quantity, remark) for remark in grid.remarks))
    if len(stated) > 1:
        raise _unclear_unit(quantity, f"The table names {' and '.join(sorted(stated))}")
    return stated.pop() if stated else quantity.base


def _remarked_units(quantity: Quantity, remark: str) -> set[str]:
    """A unit that follows a number, as in a cutoff, is that number's own."""
    text = re.sub(rf"(?<![^\W_])\d+ ?{quantity.unit}", "", remark)
    units = quantity.units_in(text)
    meant = re.search(rf"(?i)\b({quantity.name}|{quantity.plural}|unit|in\b)", text)
    if units - {quantity.base} and quantity.plain(text) and not meant:
        raise _unclear_unit(quantity, f"The line {remark!r} may or may not give the unit")
    return units - {quantity.base} if re.search(r"\bAu\b", text) else units


def _unclear_unit(quantity: Quantity, reason: str) -> InputError:
    return InputError(f"{reason}. Set --unit to one of: {', '.join(quantity.units)}.")


def _chosen(grid: Grid, wanted: str) -> int:
    numbers = [str(index + 1) for index in range(len(grid.names))]
    if wanted in numbers:
        return numbers.index(wanted)
    alike = [i for i, name in enumerate(grid.plain_names) if name == grid.quantity.plain(wanted)]
    if len(alike) == 1:
        return alike[0]
    return grid.names.index(choose("column", wanted, list(filter(None, grid.names)) or numbers))


def _mostly(flags: list[bool]) -> bool:
    return 2 * sum(flags) >= len(flags)


def _listed(grid: Grid, indices: list[int]) -> str:
    return ", ".join(repr(grid.names[i]) if grid.names[i] else f"column {i + 1}" for i in indices)
