"""From a table's counts to meshes: is 216 the side of a mesh, its number of points, or 2×1×6?"""

import itertools
import math
import re
import warnings
from collections.abc import Sequence

from quadsing.errors import InputError, QuadsingWarning
from quadsing.tables.grid import Grid
from quadsing.tables.quantity import Fit

#: A single count is the size m, of however many axes grow.
Shape = tuple[float, ...]

COUNTS = ("per-axis", "total", "compact")
_PER_AXIS = re.compile(r"[ml]|.*(per (axis|side|dim|dir)).*|(n ?k?|[mk]) ?[xyz123]|n ?k 1 3")
_IN_ALL = re.compile(r"n ?k( tot\w*)?|(n|num|number|no|total)? ?(of )?k ?p(oin)?ts?")


def shapes_of(
    meshes: Sequence[Shape], grid: Grid, index: int, counts: str | None, dim: int | None
) -> list[Shape]:
    """The `meshes` of the column `index`, with single numbers read as `counts` or the file says."""
    if len({len(mesh) for mesh in meshes}) > 1:
        raise InputError(
            f"The meshes {written(min(meshes, key=len))} and {written(max(meshes, key=len))} are "
            "written in different ways. Write them all alike."
        )
    if len(meshes[0]) > 1:
        return list(meshes)
    numbers = [int(mesh[0]) for mesh in meshes]
    label, equals, _ = grid.column(index)[0].partition("=")
    heading = label if equals else grid.names[index]
    unrelated = grid.quantity.fit(heading) is Fit.UNRELATED
    counts = counts or _meaning(numbers, grid.quantity.plain(heading), unrelated, dim)
    if counts == "total":
        return [(_root(n, dim or 3),) for n in numbers]
    if counts == "per-axis":
        return list(meshes)
    if unread := [n for n in numbers if not _unpacked(n)]:
        raise InputError(f"{unread[0]} is not clearly three counts. Write the meshes as 4x4x2.")
    return [_unpacked(n) for n in numbers]


def sizes_of(shapes: Sequence[Shape], dim: int | None) -> tuple[list[float], int]:
    """The size m of each mesh, and the number d of axes that grow, so that Nk ∝ m^d."""
    if len(shapes[0]) == 1:
        return [float(size) for (size,) in shapes], dim or 3
    sides = _growing(shapes)
    if dim not in (None, len(sides[0])):
        raise InputError(
            f"--axes names {dim} axes, but the table's meshes grow along {len(sides[0])}. "
            "Leave the option out."
        )
    by_count = sorted(shapes, key=math.prod)
    for first, second in itertools.pairwise(by_count):
        if math.prod(first) == math.prod(second):
            raise InputError(
                f"The meshes {written(first)} and {written(second)} have equally many points. "
                "Keep one series of shapes in a table."
            )
    if not _similar(sides):
        warnings.warn(
            "The meshes are not multiples of one shape. The error's constants depend on the "
            "shape, so a fit in Nk alone is less reliable than its error bar says.",
            QuadsingWarning,
            stacklevel=2,
        )
    return [_root(math.prod(side), len(side)) for side in sides], len(sides[0])


def written(mesh: Shape) -> str:
    return "x".join(f"{count:.10g}" if count % 1 == 0 else f"{count:.4g}" for count in mesh)


def _meaning(numbers: list[int], heading: str, unrelated: bool, dim: int | None) -> str:
    perfect = all(_root(n, dim or 3).is_integer() for n in numbers)
    # Such as 16, 54 and 128, which count what the cells hold.
    multiple = all(_root(n // math.gcd(*numbers), dim or 3).is_integer() for n in numbers)
    in_all, per_axis = bool(_IN_ALL.fullmatch(heading)), bool(_PER_AXIS.fullmatch(heading))
    shapes = [_unpacked(n) for n in sorted(numbers)]
    if all(shapes) and not perfect and all(list(a) == sorted(a) for a in zip(*shapes, strict=True)):
        sides = _growing(shapes)
        cubes = all(len(set(shape)) == 1 for shape in shapes)
        regular = _similar(sides) or all(max(side) - min(side) <= 1 for side in sides)
        if dim in (None, len(sides[0])) and (cubes or (regular and not (in_all or per_axis))):
            return "compact"
        if per_axis or dim == 1:
            return "per-axis"
    elif dim == 1 or per_axis:
        return "per-axis"
    elif perfect and in_all:
        return "total"
    elif not (in_all or multiple or unrelated):
        return "per-axis"
    shown = ", ".join(map(str, numbers[:5]))
    raise InputError(
        f"The meshes {shown} may count the points along one axis or in the whole mesh. Set "
        "--counts per-axis or --counts total (or --counts compact, if 442 is 4x4x2), and --axes z "
        "or --axes yz if not all axes grow."
    )


def _unpacked(number: int) -> Shape:
    """The three counts in 442, 101010 or 12121, if it can be cut so in one way only."""
    digits, found = str(number), []
    for a, b in itertools.combinations(range(1, len(digits)), 2):
        pieces = digits[:a], digits[a:b], digits[b:]
        if all(re.fullmatch(r"[1-9]\d?", piece) for piece in pieces):
            found.append(tuple(map(int, pieces)))
    alike = [shape for shape in found if len(set(shape) - {1}) < 2]
    return found[0] if len(found) == 1 else alike[0] if len(alike) == 1 else ()


def _growing(shapes: Sequence[Shape]) -> list[Shape]:
    growing = [axis for axis in zip(*shapes, strict=True) if len(set(axis)) > 1]
    return list(zip(*growing, strict=True))


def _similar(sides: Sequence[Shape]) -> bool:
    return len({tuple(m / side[0] for m in side) for side in sides}) == 1


def _root(count: float, dim: int) -> float:
    root = float(count ** (1 / dim))
    return float(round(root)) if round(root) ** dim == count else root
