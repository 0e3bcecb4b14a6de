"""Fig. 2: RPA by direct-ring CCD minus RPA by the adiabatic connection."""

import itertools

import numpy as np

import chem
from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.kinds.solids import CONSTANTS, MESHES, SZV
from paper_figs.kinds.staggered import PAIR, SCHEMES
from quadsing.plots.style import panels, series

CLAIM = "The two formalisms give the same energy, on standard and on staggered meshes."
DIFFERENCES = f"""{MESHES} {CONSTANTS} Both formalisms take their integrals from FFTs, not from
Gaussian fitting. H2 lies along z. The quick size has H2 alone."""


def compute(size: Size) -> Data:
    """Not interpolated, since RPA is then summed only to the fit's tolerance."""
    rows = []
    for panel, *_ in SZV.values() if size == "paper" else [SZV["h2"]]:
        system = chem.preset(panel.system, potential="fixed")
        for scheme, m in itertools.product(PAIR, (2, 4, 6, 8)):
            ac, rings = (
                chem.energy(system, method, (1, 1, m), **SCHEMES[scheme]).parts["direct"]
                for method in ("rpa", "rpa-sosex")
            )
            labels = {"panel": panel.title, "scheme": scheme, "m": m}
            rows.append(labels | {"value": ac, "difference": rings - ac})
    return Data(rows)


def check(data: Data) -> Checks:
    largest = abs(data["difference"]).max()
    yield Check("They agree to 1e-8 Ha", bool(largest < 1e-8), f"within {largest:.0e} Ha")


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2, sharey=True)
    for ax, (scheme, group) in zip(axes, data.by("scheme").items(), strict=True):
        for n, (name, curve) in enumerate(group.by("panel").items()):
            difference = np.maximum(abs(curve["difference"]), 1e-17)
            ax.semilogy(curve["m"], difference, label=name, **series(n, mfc="none"))
        ax.set(title=scheme, xlabel="$N_k$", xticks=curve["m"])
    axes[0].set_ylabel("|drCCD − AC| (Ha)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
