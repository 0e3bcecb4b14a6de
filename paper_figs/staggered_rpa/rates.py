"""Section 5.2: the rates of MP2 on standard and staggered meshes."""

import math
from dataclasses import replace

import chem
from paper_figs.frame import Checks, Data, Figure, Size, rows_of
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.rates import plot_errors
from paper_figs.kinds.staggered import PAIR, Panel, curve, system_of
from quadsing.plots.style import panels

CLAIM = """The standard mesh errs as Nk^-1. The staggered mesh errs super-algebraically in quasi-1D;
as Nk^-2 in quasi-2D and Nk^-5/3 in 3D if the symmetry is high; and otherwise as Nk^-1."""
DIFFERENCES = """The paper states these rates and has no figure of them. The systems are the models
of its predecessor on MP2. The limit is from zeta-corrected energies on twisted meshes. Each rate is
in m, and is measured from the meshes shown. The isotropic model in quasi-1D is left out: its
staggered error is at the noise by m = 5, and shows no rate. The quick size leaves out 3D."""

#: Each panel, with the staggered mesh's rate in m as the paper states it.
_PANELS = {
    Panel("model-anisotropic", "z", (4, 6, 8, 12, 16, 20)): math.inf,
    Panel("model-anisotropic", "yz", (6, 8, 10, 12, 16)): 2,
    Panel("model-anisotropic", "xyz", (3, 4, 5, 6, 7, 8, 9, 10)): 3,
    Panel("model-isotropic", "yz", (4, 5, 6, 8, 10, 12)): 4,
    Panel("model-isotropic", "xyz", (3, 4, 5, 6, 7, 8)): 5,
}


def compute(size: Size) -> Data:
    rows = []
    for panel, stated in _PANELS.items():
        if size == "paper" or panel.axes != "xyz":
            largest = 8 if panel.axes == "xyz" else panel.sizes[-1]
            limit = chem.limit(system_of(panel.system), "mp2", largest, panel.axes)
            known = {"exact": limit.value, "exact_error": limit.error}
            for scheme, rate in zip(PAIR, (len(panel.axes), stated), strict=True):
                record = Data(curve(panel, "mp2", scheme)).convergence()
                record = replace(record, predicted_rate=rate, **known)
                rows += rows_of(record, panel=panel.title, scheme=scheme)
    return Data(rows)


def check(data: Data) -> Checks:
    for title, panel in data.by("panel").items():
        for scheme, record in panel.records("scheme").items():
            yield rate_check(f"{title}, {scheme}", record)


def draw(data: Data) -> Figure:
    groups = data.by("panel")
    figure, axes = panels(2, -(-len(groups) // 2))
    for ax, (title, panel) in zip(axes, groups.items(), strict=False):
        plot_errors(ax, panel.records("scheme"), title, " (Ha)")
    for ax in axes[len(groups) :]:
        ax.remove()
    return figure
