"""Fig. 6: error of the three-centre sums against their cost."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.short_range._cases import OMEGAS_OF, STAND_IN, label, sum_errors
from quadsing.plots.style import panels, series

CLAIM = "For the same error, ISF needs more integrals than ME."
DIFFERENCES = f"cc-pVDZ only. The small ω of ZnS and urea is 0.5, and TiO2 has none. {STAND_IN}"


def compute(size: Size) -> Data:
    ends = {name: sorted({min(w), max(w)})[::-1] for name, w in OMEGAS_OF[3][size].items()}
    return Data(sum_errors(3, ends), {"basis": "cc-pVDZ"})


def check(data: Data) -> Checks:
    from chem.short_range.accuracy import cost_ratio

    for name, rows in data.by("crystal").items():
        ratios = {}
        for omega, part in rows.by("omega").items():
            curves = (part.where(estimator=estimator) for estimator in ("ISF", "ME"))
            ratios[omega] = cost_ratio(*((curve["error"], curve["terms"]) for curve in curves))
        least = np.min(list(ratios.values()))
        evidence = ", ".join(f"{ratio:.2f} times at ω = {w:g}" for w, ratio in ratios.items())
        holds = None if np.isnan(least) else bool(least > 1)
        yield Check(f"ISF costs more than ME in {name}", holds, evidence)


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
