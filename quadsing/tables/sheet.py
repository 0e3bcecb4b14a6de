"""A table's cells as a file lays them out, before it is known what they mean."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from quadsing.tables.quantity import Fit, Quantity

#: Plain headings of a column of meshes.
MESH_NAME = re.compile(
    r"(?!1 )(.*(mesh|grid|k ?p(oin)?ts?|size|supercell|monkhorst|per (axis|side|dim|dir)).*"
    r"|n ?k( 1 3)?|[mnkl]|(n ?k?|[mk]) ?[xyz123])"
)


@dataclass(frozen=True)
class Sheet:
    """Rows under the name of their place, such as "Line 3"."""

    rows: dict[str, list[str]]
    #: Its own titles, comments and footnotes; and text that may be about another table.
    remarks: list[str] = field(default_factory=list)
    nearby: list[str] = field(default_factory=list)
    name: str = ""


def usual_pattern(patterns: Iterable[tuple[bool, ...]]) -> tuple[bool, ...]:
    """Of the rows' patterns of numbers and words, the commonest with two numbers; or none."""
    counts = Counter(pattern for pattern in patterns if sum(pattern) > 1)
    return max(reversed(counts), key=counts.__getitem__, default=())


def known_headings(row: list[str], quantity: Quantity) -> int:
    """Whether a row names a column of meshes, plus whether it names one of values."""
    meshes = [bool(MESH_NAME.fullmatch(quantity.plain(cell))) for cell in row]
    fits = {quantity.fit(cell) for cell, mesh in zip(row, meshes, strict=True) if not mesh}
    return any(meshes) + bool(fits - {Fit.UNKNOWN, Fit.UNRELATED})
