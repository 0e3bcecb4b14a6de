"""Energies on standard and staggered meshes: the data of both staggered papers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import chem
from chem.limits.extrapolation import limit_from
from chem.limits.study import record
from chem.limits.sweep import Sweep
from chem.methods.options import Options
from chem.systems.model import TOLERANCE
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

    A third curve, zeta-corrected and twisted, serves only to find the limit. It has the three
    finest sizes up to `reference_to`. A `tolerance` replaces the default one of the integrals.
    """

    system: str
    axes: str
    sizes: Sequence[int]
    basis: str | None = None
    reference_to: float = math.inf
    tolerance: float | None = None

    @property
    def reference(self) -> list[int]:
        return [m for m in self.sizes if m <= self.reference_to][-3:]

    @property
    def title(self) -> str:
        name = NAMES.get(self.system, self.system.removeprefix("model-"))
        return ", ".join(filter(None, [name, DIMENSIONS[self.axes], self.basis]))


@cache
def system_of(name: str, basis: str | None = None, tolerance: float | None = None) -> chem.System:
    """A preset as these papers have it: with a fixed potential, or with their plane waves."""
    if name in MODELS:
        widths, n_vir = MODELS[name]
        return chem.gaussian_model(
            widths, n_vir=n_vir, planewaves=PLANE_WAVES, tolerance=tolerance or TOLERANCE
        )
    # With few pairs of bands, FFTs are cheaper than the interpolated fit, and more accurate.
    few = name.startswith("h2") or (name, basis) == ("lih", None)
    fitting = None if few else "interpolated"
    return chem.preset(name, basis, "fixed", fitting=fitting, tolerance=tolerance)


def study(panel: Panel, method: str, schemes: Iterable[str] = PAIR, part: str = "") -> list[Row]:
    """One curve for each scheme: of the energy, or of its direct or exchange `part`."""
    title = f"{panel.title}: {part}" if part else panel.title
    return [
        row | {"panel": title, "scheme": scheme}
        for scheme in (*schemes, "reference")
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
    return Sweep(
        system_of(panel.system, panel.basis, panel.tolerance), axis_numbers(panel.axes), twist
    )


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
    systems = {each.title: repr(sweep_of(each, "standard").system) for each in panels}
    return Data(rows, {"method": method, "systems": systems})
