"""Meshes as users type them in a study or on the command line."""

import re

from chem.tables import cells
from quadsing.errors import InputError
from quadsing.lattices.axes import axis_numbers, shape_along

MAX_SIDE = 100_000


def shape_of(mesh: object, axes: str) -> tuple[int, ...]:
    """The shape that "4x4x2" or [4, 4, 2] is, or that the size 4 has on the sampled `axes`."""
    text = "x".join(map(str, mesh)) if isinstance(mesh, list) else str(mesh)
    counts = cells.mesh(cells.normalise(text).strip()) or ()
    if len(counts) not in (1, 3) or max(counts) > MAX_SIDE:
        raise InputError(
            f'{mesh!r} is no mesh. Give a size such as 4, or a shape such as "4x4x2", with 1 to '
            f"{MAX_SIDE} points an axis."
        )
    return counts if len(counts) == 3 else shape_along(axis_numbers(axes), counts[0])


def sizes_in(text: str) -> list[int]:
    """The sizes in "2,3,4", "2 3 4" or "2-4"."""
    sizes: list[int] = []
    for item in re.split(r"[,;\s]+", cells.normalise(text.strip(" [](),"))):
        match = re.fullmatch(r"([0-9]{1,5})(?:(?:-|\.\.)([0-9]{1,5}))?", item)
        if match is None or not 0 < int(match[1]) <= int(match[2] or match[1]):
            raise InputError(
                f"{item!r} is no mesh size. List points per axis, as in --sizes 2,3,4 or --sizes "
                "2-6; for a chain or a sheet add --axes z or --axes yz."
            )
        sizes += range(int(match[1]), int(match[2] or match[1]) + 1)
    return sizes
