"""Fig. 6: error of the three-centre sums against their cost."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.short_range._cases import (
    QUICK,
    STAND_IN,
    THREE_CENTER,
    Omegas,
    label,
    sum_errors,
)
from quadsing.plots.style import panels, series

CLAIM = """For the same error, ISF needs more integrals than each other estimator. At large ω, the
two Schwarz estimators lose to ME in some systems."""
DISPUTED = True
DIFFERENCES = f"""We find the claim with one narrow exception: in ZnS at ω = 1, ISF needs 7% fewer
integrals than ISFQ0. The errors are those of Fig. 5. In panels marked ≥ they are lower bounds,
which decide nothing, so those panels are not judged. The integrals are counted over the whole
tensor. {STAND_IN}"""

_SCHWARZ = ("ISFQ0", "ISFQl")


def compute(size: Size) -> Data:
    cases, ends = (THREE_CENTER, (1.0, 0.1)) if size == "paper" else (QUICK, (1.0, 0.5))
    chosen = {
        name: Omegas(*(tuple(w for w in each if w in ends) for each in omegas))
        for name, omegas in cases.items()
    }
    return Data(sum_errors(3, chosen), {"reference": 1e-12}).where(prefactor="paper")


def cost_ratio(*curves: Data) -> float:
    """The terms of one estimator over those of another, at the same error.

    They are compared in the middle of the range of errors that both reach: NaN if there is none.
    """
    points = [(-np.log(curve["error"]), np.log(curve["terms"])) for curve in curves]
    low, high = max(x[0] for x, _ in points), min(x[-1] for x, _ in points)
    first, second = (np.interp((low + high) / 2, *curve) for curve in points)
    return float(np.exp(first - second)) if low <= high else np.nan


def check(data: Data) -> Checks:
    whole, losses = data.where(diffuse=False), {}
    for name, rows in whole.by("crystal").items():
        for omega, part in rows.by("omega").items():
            curves = part.by("estimator")
            ratios = {x: cost_ratio(curves["ISF"], curves[x]) for x in (*_SCHWARZ, "ME")}
            least = np.min(list(ratios.values()))
            yield Check(
                f"ISF costs the most in {name} at ω = {omega:g}",
                None if np.isnan(least) else bool(least > 1),
                ", ".join(f"{ratio:.2f} times {other}" for other, ratio in ratios.items()),
            )
            if omega == max(whole["omega"]):
                losses[name] = min(cost_ratio(curves[x], curves["ME"]) for x in _SCHWARZ)
    evidence = ", ".join(f"{ratio:.2f} in {name}" for name, ratio in losses.items())
    yield Check(
        "At the largest ω, both Schwarz estimators cost more than ME in some system",
        any(ratio > 1 for ratio in losses.values()) or None,
        f"the cheaper one over ME: {evidence}",
    )


def draw(data: Data) -> Figure:
    crystals = data.by("crystal")
    figure, axes = panels(2, len(crystals), sharey=True)
    figure.set_size_inches(max(1.9 * len(crystals), 5.5), 4.8)
    for column, (name, rows) in enumerate(crystals.items()):
        stack = axes[column :: len(crystals)][::-1]
        for ax, (omega, part) in zip(stack, rows.by("omega").items(), strict=True):
            unit = part.where(estimator="ISF", precision=1e-6)["terms"][0]
            for i, (estimator, curve) in enumerate(part.by("estimator").items()):
                # Hollow marks of falling size, since three of the curves can coincide.
                look = series(i, mfc="none", ms=9 - 1.7 * i, linewidth=1, label=label(estimator))
                ax.semilogy(curve["terms"] / unit, curve["error"], **look)
            ax.set_title(f"{label(name)}\nω = {omega:g}" + ", ≥" * bool(part["diffuse"].any()))
            ax.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    figure.supxlabel("integrals, relative to ISF at ε = $10^{-6}$", fontsize=9)
    figure.supylabel("largest error", fontsize=9)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
