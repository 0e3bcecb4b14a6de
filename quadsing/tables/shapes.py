"""From a table's counts to mesh shapes: is 64 the side of a mesh, or its number of points?"""

import math
import re
import warnings
from collections.abc import Sequence

from quadsing.errors import InputError, QuadsingWarning

Shape = tuple[int, ...]

_PER_AXIS = re.compile(r"[ml]|.*(per (axis|side|dim|dir)).*|(n ?k?|[mk]) ?[xyz123]")
_IN_ALL = re.compile(r"n ?k|(n|num|number|no|total) ?(of )?k ?p(oin)?ts?|k ?p(oin)?ts?")


def sizes_of(
    meshes: Sequence[Shape], heading: str, counts: str | None, dim: int | None
) -> tuple[list[float], int]:
    """The size m of each mesh, and the number d of axes that grow, so that Nk ∝ m^d."""
    if len({len(mesh) for mesh in meshes}) > 1:
        raise InputError(
            f"The meshes {written(min(meshes, key=len))} and {written(max(meshes, key=len))} are "
            "written in different ways. Write them all alike."
        )
    if len(meshes[0]) > 1:
        return _from_shapes(meshes, dim)
    numbers, dim = [mesh[0] for mesh in meshes], dim or 3
    if (counts or _meaning(numbers, heading, dim)) == "per-axis":
        return [float(n) for n in numbers], dim
    return [_root(n, dim) for n in numbers], dim


def written(mesh: Shape) -> str:
    return "x".join(map(str, mesh))


def _meaning(numbers: list[int], heading: str, dim: int) -> str:
    perfect = all(_root(n, dim).is_integer() for n in numbers)
    if dim == 1 or _PER_AXIS.fullmatch(heading):
        return "per-axis"
    if perfect == bool(_IN_ALL.fullmatch(heading)):
        return "total" if perfect else "per-axis"
    shown = ", ".join(map(str, numbers[:5]))
    raise InputError(
        f"The meshes {shown} may count the points along one axis or in the whole mesh. Set "
        "--counts per-axis or --counts total, and --axes z or --axes yz if not all axes grow."
    )


def _from_shapes(shapes: Sequence[Shape], dim: int | None) -> tuple[list[float], int]:
    growing = [axis for axis in zip(*shapes, strict=True) if len(set(axis)) > 1]
    if dim not in (None, len(growing)):
        raise InputError(
            f"--axes names {dim} axes, but the table's meshes grow along {len(growing)}. "
            "Leave the option out."
        )
    sides = list(zip(*growing, strict=True))
    ratios = {tuple(m // math.gcd(*side) for m in side) for side in sides}
    if len(ratios) > 1:
        warnings.warn(
            "The meshes are not multiples of one shape. The error's constants depend on the "
            "shape, so a fit in Nk alone is less reliable than its error bar says.",
            QuadsingWarning,
            stacklevel=2,
        )
    return [_root(math.prod(side), len(side)) for side in sides], len(growing)


def _root(count: int, dim: int) -> float:
    root = float(count ** (1 / dim))
    return float(round(root)) if round(root) ** dim == count else root
