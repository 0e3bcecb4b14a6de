"""Energies on standard and staggered meshes: the data of both staggered papers."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any

import chem
from chem.limits.study import record
from chem.limits.sweep import Sweep
from chem.methods.options import Options
from paper_figs.frame import Data, Row, Size, rows_of
from quadsing.lattices.axes import axis_numbers, shape_along

DIMENSIONS = {"z": "quasi-1D", "yz": "quasi-2D", "xyz": "3D"}
NAMES = {"h2": "H₂", "lih": "LiH", "si": "Si", "diamond": "diamond"}
SCHEMES: dict[str, dict[str, Any]] = {
    "standard": {},
    "staggered": {"staggered": True},
    "structure factor": {"correction": "structure-factor"},
    "head and wings": {"correction": "head-wing"},
}
PAIR = ("standard", "staggered")

#: The points per axis, for each set of sampled axes.
Sizes = Mapping[str, Sequence[int]]
#: The sizes of each system. A basis may follow the system's name, as in "si gth-dzvp".
Cases = Mapping[str, Sizes]


@cache
def system_of(name: str, basis: str | None = None) -> chem.System:
    return chem.preset("h2-z" if name == "h2" else name, basis, "fixed")


def study(case: str, method: str, sizes: Sizes, schemes: Iterable[str] = PAIR) -> list[Row]:
    """One panel for each set of axes, one curve for each scheme. Rows also carry both parts."""
    name, *basis = case.split()
    system, rows = system_of(name, *basis), []
    for axes, counts in sizes.items():
        title = ", ".join([NAMES.get(name, name.removeprefix("model-")), DIMENSIONS[axes], *basis])
        for scheme in schemes:
            options, sweep = Options(method, **SCHEMES[scheme]), Sweep(system, axis_numbers(axes))
            meshes = {m: shape_along(sweep.axes, m) for m in counts}
            found = {m: chem.energy(system, method, meshes[m], **SCHEMES[scheme]) for m in meshes}
            curve = record(sweep, options, {options: {m: found[m].value for m in found}})
            labelled = rows_of(curve, panel=title, scheme=scheme)
            rows += [{**row, **found[row["m"]].parts} for row in labelled]
    return rows


def energies(
    size: Size, method: str, quick: Cases, paper: Cases, schemes: Sequence[str], by_part: bool
) -> Data:
    """With `by_part`, the direct and the exchange part are panels of their own."""
    cases = paper if size == "paper" else quick
    rows = [row for case, sizes in cases.items() for row in study(case, method, sizes, schemes)]
    if by_part:
        rows = [
            row | {"panel": f"{row['panel']}: {part}", "value": row[part]}
            for part in ("direct", "exchange")
            for row in rows
        ]
    return Data(rows)
