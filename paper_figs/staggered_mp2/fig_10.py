"""Fig. 10: the jump of h(q) at q = 0 in two quasi-2D models."""

import numpy as np

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.staggered_mp2._models import BOX, MODELS, profile
from quadsing.plots.style import panels
from quadsing.rates.fits import power_fit

CLAIM = """In the isotropic model h(q) has one limit at q = 0, so its jump is removable. In the
anisotropic model the limit depends on the direction."""
DIFFERENCES = BOX


def compute(size: Size) -> Data:
    m = 20 if size == "paper" else 12
    rows = [row | {"model": name} for name in MODELS for row in profile(name, (1, m, m), False)]
    return Data(rows, {"m": m})


def check(data: Data) -> Checks:
    m = data.parameters["m"]
    for name, removable in zip(MODELS, (True, False), strict=True):
        h = np.fft.ifftshift(data.where(model=name)["h"].reshape(m, m))
        rays = [(h[y, z], h[2 * y, 2 * z]) for y, z in ((1, 0), (1, 1), (0, 1))]
        limits = [power_fit((1, 2), ray, -2)[0] for ray in rays]  # removes the term in |q|²
        share = np.ptp(limits) / abs(np.subtract(limits, h[0, 0])).max()
        yield Check(
            f"The jump of {name} is {'' if removable else 'not '}removable",
            bool((share < 0.05) == removable),
            f"the limits along three rays differ by {share:.1%} of the jump",
        )


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    m = data.parameters["m"]
    for ax, (name, rows) in zip(axes, data.by("model").items(), strict=True):
        qy, qz, h = (rows[column].reshape(m, m) for column in ("qy", "qz", "h"))
        figure.colorbar(ax.pcolormesh(qy, qz, h), label="$h(q)$ (Ha)")
        ax.set(title=name.removeprefix("model-"), xlabel="$q_y$", ylabel="$q_z$", aspect="equal")
    return figure
