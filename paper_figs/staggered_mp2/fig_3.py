"""Fig. 3: h(q) of a quasi-1D model from the standard and the staggered mesh."""

import numpy as np

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.kinds.staggered import PAIR
from paper_figs.staggered_mp2._models import profile
from quadsing.plots.style import GUIDE, panels, series

CLAIM = "The staggered mesh avoids q = 0, and is more accurate at every point that it samples."


def compute(size: Size) -> Data:
    fine = 300 if size == "paper" else 100
    cases = {"standard": (10, False), "staggered": (10, True), "reference": (fine, False)}
    return Data(
        [
            row | {"scheme": scheme}
            for scheme, (m, staggered) in cases.items()
            for row in profile("model-anisotropic", (1, 1, m), staggered)
        ],
        {"reference": fine},
    )


def check(data: Data) -> Checks:
    standard, staggered, fine = data.by("scheme").values()
    errors = [
        abs(curve["h"] - np.interp(curve["qz"], fine["qz"], fine["h"]))[curve["qz"] != 0]
        for curve in (standard, staggered)
    ]
    # The reference is a standard mesh too, whose error falls as 1/Nk.
    doubt = errors[0].max() * len(standard.rows) / (len(fine.rows) - len(standard.rows))
    worst, best = errors[1].max(), errors[0].min()
    yield Check("No staggered q is 0", 0 not in staggered["qz"], f"{len(staggered.rows)} transfers")
    yield Check.across(
        "Every staggered point is closer to the reference than any standard one with q ≠ 0",
        worst + np.array([-2, 2]) * doubt < best,
        f"at most {worst:.1e} against at least {best:.1e}, the reference known to {doubt:.0e}",
    )


def draw(data: Data) -> Figure:
    figure, (ax,) = panels()
    fine = data.where(scheme="reference")
    ax.plot(fine["qz"], fine["h"], label=f"standard, 1×1×{data.parameters['reference']}", **GUIDE)
    for n, scheme in enumerate(PAIR):
        curve, look = data.where(scheme=scheme), series(n, linestyle="")
        ax.plot(curve["qz"], curve["h"], label=f"{scheme}, 1×1×10", **look)
    ax.set(xlabel="$q_z$ (fractional)", ylabel="$h(q)$ (Ha)")
    ax.legend()
    return figure
