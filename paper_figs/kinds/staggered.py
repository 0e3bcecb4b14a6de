"""Energies on standard and staggered meshes: the data of both staggered papers."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import chem
from chem.limits.extrapolation import limit_from
from chem.limits.study import record
from chem.limits.sweep import Sweep
from chem.methods.options import Options
from chem.systems.presets import MODELS
from paper_figs.frame import Data, Row, Size, rows_of
from quadsing.lattices.axes import axis_numbers, shape_along

DIMENSIONS = {"z": "quasi-1D", "yz": "quasi-2D", "xyz": "3D"}
NAMES = {"h2": "H₂ along x", "h2-z": "H₂ along z", "lih": "LiH", "si": "Si"}
SCHEMES: dict[str, dict[str, Any]] = {
    "standard": {},
    "staggered": {"staggered": True},
    "structure factor": {"correction": "structure-factor"},
    "head and wings": {"correction": "head-wing"},
    "reference": {"correction": "zeta"},
}
PAIR = ("standard", "staggered")
PLANE_WAVES = 14


class Panel(NamedTuple):
    """A preset, with `sizes` points along each of `axes`.

    Where the two curves leave their limit in doubt, `reference` has the sizes of a third,
    zeta-corrected and twisted, which serves only to find it.
    """

    system: str
    axes: str
    sizes: Sequence[int]
    reference: Sequence[int] = ()
    basis: str | None = None

    @property
    def title(self) -> str:
        name = NAMES.get(self.system, self.system.removeprefix("model-"))
        return ", ".join(filter(None, [name, DIMENSIONS[self.axes], self.basis]))


@cache
def system_of(name: str, basis: str | None = None) -> chem.System:
    """A preset as these papers have it: with a fixed potential, or with their plane waves."""
    if name in MODELS:
        widths, n_vir = MODELS[name]
        return chem.gaussian_model(widths, n_vir=n_vir, planewaves=PLANE_WAVES)
    # With one or two filled bands, FFTs are cheaper than the interpolated fit, and more accurate.
    fitting = "interpolated" if name in ("si", "diamond") else None
    return chem.preset(name, basis, "fixed", fitting=fitting)


def study(panel: Panel, method: str, schemes: Iterable[str] = PAIR, part: str = "") -> list[Row]:
    """One curve for each scheme: of the energy, or of its direct or exchange `part`."""
    title = f"{panel.title}: {part}" if part else panel.title
    return [
        row | {"panel": title, "scheme": scheme}
        for scheme in (*schemes, *["reference"] * bool(panel.reference))
        for row in curve(panel, method, scheme, part)
    ]


def curve(panel: Panel, method: str, scheme: str, part: str = "") -> list[Row]:
    sweep, options, values = sweep_of(panel, scheme), Options(method, **SCHEMES[scheme]), {}
    for m in panel.reference if scheme == "reference" else panel.sizes:
        mesh = shape_along(sweep.axes, m)
        found = chem.energy(sweep.system, method, mesh, twist=sweep.shift, **SCHEMES[scheme])
        values[m] = found.parts[part] if part else found.value
    return rows_with_limit(sweep, options, values)


def sweep_of(panel: Panel, scheme: str) -> Sweep:
    twist = "balanced" if scheme == "reference" else 0.0
    return Sweep(system_of(panel.system, panel.basis), axis_numbers(panel.axes), twist)


def rows_with_limit(sweep: Sweep, options: Options, values: Mapping[int, float]) -> list[Row]:
    """A zeta-corrected curve also carries its limit, as `chem.limit` finds it."""
    labels = {}
    if options.correction == "zeta":
        limit = limit_from(sweep, options, values)
        labels = {"limit": limit.value, "limit_error": limit.error}
    return rows_of(record(sweep, options, {options: values}), **labels)


def energies(
    size: Size,
    method: str,
    quick: Sequence[Panel],
    paper: Sequence[Panel],
    schemes: Sequence[str],
    parts: Sequence[str],
) -> Data:
    panels = paper if size == "paper" else quick
    rows = [row for part in parts for each in panels for row in study(each, method, schemes, part)]
    systems = {each.title: repr(system_of(each.system, each.basis)) for each in panels}
    return Data(rows, {"method": method, "systems": systems})
