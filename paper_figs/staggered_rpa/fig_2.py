"""Fig. 2: RPA by direct-ring CCD minus RPA by the adiabatic connection."""

import numpy as np

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.kinds.comparison import SMALLER
from paper_figs.kinds.staggered import NAMES, study
from quadsing.plots.style import panels, series

CLAIM = "The two formalisms give the same energy, on standard and on staggered meshes."
DIFFERENCES = f"{SMALLER} The quick size has H2 alone."


def compute(size: Size) -> Data:
    rows, sizes = [], {"z": (2, 4, 6, 8)}
    for name in NAMES if size == "paper" else ["h2"]:
        pairs = zip(study(name, "rpa", sizes), study(name, "rpa-sosex", sizes), strict=True)
        rows += [ac | {"difference": rings["direct"] - ac["value"]} for ac, rings in pairs]
    return Data(rows)


def check(data: Data) -> Checks:
    largest = abs(data["difference"]).max()
    yield Check("They agree to 1e-8 Ha", bool(largest < 1e-8), f"within {largest:.0e} Ha")


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2, sharey=True)
    for ax, (scheme, group) in zip(axes, data.by("scheme").items(), strict=True):
        for n, (name, curve) in enumerate(group.by("panel").items()):
            ax.semilogy(
                curve["m"], np.maximum(abs(curve["difference"]), 1e-17), label=name, **series(n)
            )
        ax.set(title=scheme, xlabel="$N_k$", xticks=curve["m"])
    axes[0].set(ylabel="|difference| (Ha)", ylim=(1e-14, 1e-7))
    axes[0].legend()
    return figure
