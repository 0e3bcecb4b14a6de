"""Which columns hold the meshes and the energies, and in what unit."""

import re

from chem.tables import cells
from chem.tables.layout import ENERGY_NAME, MESH_NAME, Grid, plain_name
from quadsing.errors import InputError, choose

_AXIS = re.compile(r"(n ?k?|[mk]|mesh) ?[xyz123]")
_NO_ENERGY = re.compile(r"(1 |n ?k |index|unnamed|time|seconds|wall|cpu|err|std|sigma).*")
_MEAN_FIELD = re.compile(r"(e ?)?(hf|scf)( energy)?")


def column(grid: Grid, index: int) -> list[str]:
    return [row[index] if index < len(row) else "" for row in grid.rows.values()]


def mesh_columns(grid: Grid) -> list[int]:
    """One column of meshes, or one of counts for each axis."""
    names = [plain_name(name) for name in grid.names]
    axes = [index for index, name in enumerate(names) if _AXIS.fullmatch(name)]
    if len(axes) in (2, 3):
        return axes
    meshes = {
        index: [cells.mesh(cell) or () for cell in cells.without_grouping(column(grid, index))]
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


def energy_column(grid: Grid, meshes: list[int], method: str, wanted: str | None) -> int:
    """The `wanted` column, by heading or number; or else the only one that can be meant."""
    if wanted is not None:
        return _chosen(grid, wanted)
    names = [plain_name(name) for name in grid.names]
    candidates = [
        index
        for index, name in enumerate(names)
        if index not in meshes
        and not _NO_ENERGY.fullmatch(name)
        and not (method != "exchange" and _MEAN_FIELD.fullmatch(name))
        and _mostly([cells.number(cell) is not None for cell in column(grid, index)])
    ]
    own_name = re.escape(plain_name(method))
    usual = "e ?xx?" if method == "exchange" else ".*corr.*"
    for hint in (ENERGY_NAME, rf"(e ?|.* )?{own_name}( .*)?", usual, "energy"):
        candidates = [i for i in candidates if re.fullmatch(hint, names[i])] or candidates
    if len(candidates) != 1:
        among = _listed(grid, candidates or list(range(len(names))))
        raise InputError(
            f"Cannot tell which column holds the energies, among {among}. "
            "Give its heading or number with --column."
        )
    return candidates[0]


def unit_of(grid: Grid, index: int) -> str:
    """The unit that the heading, the cells or a remark gives; Hartree if none does."""
    heading = grid.names[index]
    beside = [cell for cell in column(grid, index + 1) if re.fullmatch(cells.UNIT, cell)]
    stated = cells.units_in(" ".join([heading, *column(grid, index), *beside]))
    bracket = re.search(r"[(\[]([^()\[\]]*)[)\]]$", heading)
    if not stated and bracket and not re.search(r"(?i)corr|tot|mp|cc|rpa|hf|cell|^\d$", bracket[1]):
        raise _unclear_unit(f"The heading {heading!r} names no unit that is known")
    if stated and re.search(r"10\^|\de[+-]?\d", heading):
        raise _unclear_unit(f"The heading {heading!r} scales its unit")
    stated = stated or set().union(*map(_remarked_units, grid.remarks))
    if len(stated) > 1:
        raise _unclear_unit(f"The table names several units ({', '.join(sorted(stated))})")
    return stated.pop() if stated else "Ha"


def _remarked_units(remark: str) -> set[str]:
    """A unit that follows a number, as in "cutoff 500 eV", is that number's own."""
    text = re.sub(rf"(?<![^\W_])\d+ ?{cells.UNIT}", "", remark)
    units = cells.units_in(text)
    if units - {"Ha"} and plain_name(text) and not re.search(r"(?i)\b(energ|unit|in\b)", text):
        raise _unclear_unit(f"The line {remark!r} may or may not give the energies' unit")
    return units - {"Ha"} if re.search(r"\bAu\b", text) else units


def _unclear_unit(reason: str) -> InputError:
    return InputError(f"{reason}. Set --unit to one of: {', '.join(cells.UNITS)}.")


def _chosen(grid: Grid, wanted: str) -> int:
    numbers = [str(index + 1) for index in range(len(grid.names))]
    if wanted in numbers:
        return numbers.index(wanted)
    alike = [i for i, name in enumerate(grid.names) if plain_name(name) == plain_name(wanted)]
    if len(alike) == 1:
        return alike[0]
    return grid.names.index(choose("column", wanted, list(filter(None, grid.names)) or numbers))


def _mostly(flags: list[bool]) -> bool:
    return 2 * sum(flags) >= len(flags)


def _listed(grid: Grid, indices: list[int]) -> str:
    return ", ".join(repr(grid.names[i]) if grid.names[i] else f"column {i + 1}" for i in indices)
