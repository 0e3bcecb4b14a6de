"""Fig. 6: error of the three-centre sums against their cost."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.short_range._cases import STAND_IN, THREE_CENTER_OMEGAS, label, sum_errors
from quadsing.plots.style import panels, series

CLAIM = "For the same error, ISF needs more integrals than ME."
DIFFERENCES = f"cc-pVDZ only. The small ω of ZnS and urea is 0.5, and TiO2 has none. {STAND_IN}"


def compute(size: Size) -> Data:
    ends = {
        name: sorted({min(w), max(w)}, reverse=True)
        for name, w in THREE_CENTER_OMEGAS[size].items()
    }
    return Data(sum_errors(3, ends), {"basis": "cc-pVDZ"})


def check(data: Data) -> Iterator[Check]:
    for name, rows in data.by("crystal").items():
        ratios = {omega: _cost_ratio(part) for omega, part in rows.by("omega").items()}
        yield Check(
            f"ISF costs more than ME in {name}",
            min(ratios.values()) > 1,
            ", ".join(f"{ratio:.2f} times at ω = {omega:g}" for omega, ratio in ratios.items()),
        )


def _cost_ratio(data: Data) -> float:
    """ISF's terms over ME's, in the middle of the range of errors that both reach."""
    curves = [data.where(estimator=name) for name in ("ISF", "ME")]
    digits = [-np.log10(curve["error"]) for curve in curves]
    middle = (max(x[0] for x in digits) + min(x[-1] for x in digits)) / 2
    isf, me = (
        np.interp(middle, x, np.log(c["terms"])) for x, c in zip(digits, curves, strict=True)
    )
    return float(np.exp(isf - me))


def draw(data: Data) -> Figure:
    crystals = data.by("crystal")
    figure, axes = panels(2, len(crystals), sharey=True)
    figure.set_size_inches(max(2.2 * len(crystals), 5.5), 4.8)
    for column, (name, rows) in enumerate(crystals.items()):
        stack = axes[column :: len(crystals)][::-1]
        for ax, (omega, part) in zip(stack, rows.by("omega").items(), strict=False):
            unit = part.where(estimator="ISF", precision=1e-6)["terms"][0]
            for i, (estimator, curve) in enumerate(part.by("estimator").items()):
                ax.semilogy(
                    curve["terms"] / unit, curve["error"], **series(i), label=label(estimator)
                )
            ax.set_title(f"{label(name)}, ω = {omega:g}")
            ax.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        stack[-1].set_visible(stack[-1].has_data())
    figure.supxlabel("integrals, relative to ISF at ε = $10^{-6}$", fontsize=9)
    figure.supylabel("largest error", fontsize=9)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure
