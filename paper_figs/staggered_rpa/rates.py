"""Section 5.2: the rates of MP2 on standard and staggered meshes."""

import math
from dataclasses import replace
from typing import Any

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Figure, Size, rows_of
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.rates import plot_errors
from paper_figs.kinds.staggered import PAIR, Panel, curve, sweep_of
from quadsing.plots.style import panels
from quadsing.rates.comparison import shared_limit

CLAIM = """The standard mesh errs as Nk^-1. The staggered mesh errs super-algebraically in quasi-1D;
as Nk^-2 in quasi-2D and Nk^-5/3 in 3D if the symmetry is high; and otherwise as Nk^-1."""
DIFFERENCES = """The paper states these rates and has no figure of them. The systems are the models
of its predecessor on MP2. The limit is from zeta-corrected energies on twisted meshes. Each rate is
in m, and is measured from the meshes shown. The isotropic model in quasi-1D is left out: its
staggered error is at the noise by m = 5, and shows no rate. In 3D its integrals are compressed to
1e-8, for the same reason. The quick size leaves out 3D."""

_CUBES = (3, 4, 5, 6, 7, 8, 9, 10)
#: Each panel, with the staggered mesh's rate in m as the paper states it.
_PANELS = {
    Panel("model-anisotropic", "z", (4, 6, 8, 12, 16, 20)): math.inf,
    Panel("model-anisotropic", "yz", (6, 8, 10, 12, 16)): 2,
    Panel("model-anisotropic", "xyz", _CUBES): 3,
    Panel("model-isotropic", "yz", (4, 5, 6, 8, 10, 12)): 4,
    Panel("model-isotropic", "xyz", _CUBES, tolerance=1e-8): 5,
}
#: Up to 7³ the smooth part of this curve's error rivals its power.
_FINER = {("anisotropic, 3D", "staggered"): (12, 14, 16)}


def compute(size: Size) -> Data:
    rows = []
    for panel, stated in _PANELS.items():
        if size == "paper" or panel.axes != "xyz":
            limit = _limit(panel)
            known: dict[str, Any] = {"exact": limit.value, "exact_error": limit.error}
            for scheme, rate in zip(PAIR, (len(panel.axes), stated), strict=True):
                sizes = *panel.sizes, *_FINER.get((panel.title, scheme), ())
                found = Data(curve(panel._replace(sizes=sizes), "mp2", scheme)).convergence()
                found = replace(found, predicted_rate=rate, **known)
                rows += rows_of(found, panel=panel.title, scheme=scheme)
    return Data(rows)


def _limit(panel: Panel) -> qs.Estimate:
    """All the meshes together may remove more powers than `chem.limit` does with three."""
    system = sweep_of(panel, "reference").system
    corrected = chem.convergence(
        system, "mp2", panel.sizes, panel.axes, correction="zeta", twist="balanced"
    )
    return shared_limit([corrected.limit, chem.limit(system, "mp2", panel.sizes[-1], panel.axes)])


def check(data: Data) -> Checks:
    for title, panel in data.by("panel").items():
        for scheme, found in panel.records("scheme").items():
            yield rate_check(f"{title}, {scheme}", found)


def draw(data: Data) -> Figure:
    groups = data.by("panel")
    figure, axes = panels(2, -(-len(groups) // 2))
    for ax, (title, panel) in zip(axes, groups.items(), strict=False):
        plot_errors(ax, panel.records("scheme"), title, " (Ha)")
    for ax in axes[len(groups) :]:
        ax.remove()
    return figure
