"""Fig. 10: the jump of h(q) at q = 0 in two quasi-2D models."""

import numpy as np

import quadsing as qs
from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.staggered_mp2._models import MODELS, profile
from quadsing.plots.style import panels

CLAIM = """In the isotropic model h(q) has one limit at q = 0, so its jump is removable. In the
anisotropic model the limit depends on the direction."""
DIFFERENCES = "Our q is fractional: the paper's, which runs from −π to π, over 2π."


def compute(size: Size) -> Data:
    m = 20 if size == "paper" else 12
    rows = [row | {"model": name} for name in MODELS for row in profile(name, (1, m, m), False)]
    return Data(rows, {"m": m})


def check(data: Data) -> Checks:
    m = data.parameters["m"]
    for name, removable in zip(MODELS, (True, False), strict=True):
        h = np.fft.ifftshift(data.where(model=name)["h"].reshape(m, m))
        n = np.arange(1, 4)
        rays = [qs.extrapolate(1 / n, h[n * y, n * z], (2, 4)) for y, z in ((1, 0), (1, 1), (0, 1))]
        limits, errors = np.transpose([(ray.value - h[0, 0], ray.error) for ray in rays])
        share, doubt = np.array([np.ptp(limits), 2 * errors.max()]) / abs(limits).max()
        yield Check.across(
            f"{name}: three rays' limits {'agree within' if removable else 'differ by over'} 5%",
            (share + np.array([-doubt, doubt]) < 0.05) == removable,
            f"they differ by {share:.1%} ± {doubt:.1%} of the jump",
        )


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    m = data.parameters["m"]
    for ax, (name, rows) in zip(axes, data.by("model").items(), strict=True):
        qy, qz, h = (rows[column].reshape(m, m) for column in ("qy", "qz", "h"))
        figure.colorbar(ax.pcolormesh(qy, qz, h), label="$h(q)$ (Ha)")
        ax.set(title=name.removeprefix("model-"), aspect="equal")
        ax.set(xlabel="$q_y$ (fractional)", ylabel="$q_z$ (fractional)")
    return figure
