"""Figs. 3 and 5: the errors of screened sums, as bars over ω."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure, Size
from paper_figs.short_range._cases import (
    QUICK,
    STAND_IN,
    THREE_CENTER,
    TWO_CENTER,
    Omegas,
    label,
    sum_errors,
)
from quadsing.arrays import Reals
from quadsing.plots.style import COLOURS, panels

_COLOURS = (COLOURS[6], COLOURS[0], COLOURS[4])


def errors_of(centers: int, paper: Mapping[str, Omegas], size: Size) -> Data:
    return Data(sum_errors(centers, paper if size == "paper" else QUICK), {"reference": 1e-12})


def _excess(rows: Data) -> Reals:
    return np.asarray(rows["error"] / rows["precision"])


def precision_checks(data: Data, keep: Sequence[str], miss: Sequence[str], least: float) -> Checks:
    """With the paper's prefactor for every estimator, and with the library's for the best.

    `least` is the share of the sums that must keep within 10ε: the paper's "all" or "typically".
    """
    for name in keep:
        yield _keeps(name, data.where(estimator=name, prefactor="paper"), least)
    for name in miss:
        worst = _excess(data.where(estimator=name, prefactor="paper")).max()
        yield Check(f"{name} exceeds 100ε", bool(worst > 100), f"up to {worst:.2g}ε")
    yield _keeps(f"With the raised prefactor, {keep[-1]}", data.where(prefactor="raised"), 1)


def _keeps(name: str, rows: Data, least: float) -> Check:
    """A lower bound can show a miss, but never that a sum keeps its precision."""
    whole, worst = _excess(rows.where(diffuse=False)), _excess(rows).max()
    often = "every whole sum" if least == 1 else f"{least:.0%} of the whole sums, and 100ε in all"
    statement = f"{name} keeps within 10ε in {often}"
    missed = worst > (10 if least == 1 else 100)
    if not len(whole):
        return Check(statement, False if missed else None, f"only lower bounds, up to {worst:.2g}ε")
    share = float(np.mean(whole <= 10))
    evidence = (
        f"in {share:.0%} of {len(whole)}; median {np.median(whole):.2g}ε, at most {worst:.2g}ε"
    )
    return Check(statement, not missed and share >= least, evidence)


def draw_errors(data: Data) -> Figure:
    groups = {label(name): x for name, x in data.where(prefactor="paper").by("estimator").items()}
    groups[f"{[*groups][-1]}, raised prefactor"] = data.where(prefactor="raised")
    figure, axes = panels(1, len(groups), sharex=True, sharey=True)
    figure.set_size_inches(12.5, 1.4 + 0.55 * len(data.by("crystal")))
    for ax, letter, (name, rows) in zip(axes, "abcde", groups.items(), strict=True):
        _draw_panel(ax, rows)
        ax.set(title=f"({letter}) {name}", xlabel="largest error")
    axes[0].invert_yaxis()
    marks = [("o", "0.2", "smallest ω"), ("o", "white", "largest ω")]
    marks += [(">", "0.2", "a lower bound, from the diffuse kets")] * bool(data["diffuse"].any())
    handles = [
        Line2D([], [], color=colour, linestyle="-", label=f"ε = $10^{{{np.log10(precision):.0f}}}$")
        for precision, colour in zip(data.by("precision"), _COLOURS, strict=True)
    ] + [
        Line2D([], [], color="0.2", marker=marker, mfc=face, linestyle="", label=text)
        for marker, face, text in marks
    ]
    figure.legend(handles=handles, loc="outside upper center", ncols=len(handles))
    return figure


def _draw_panel(ax: Axes, data: Data) -> None:
    for i, (precision, rows) in enumerate(data.by("precision").items()):
        ax.axvspan(precision / 10, precision * 10, color=_COLOURS[i], alpha=0.12, linewidth=0)
        for place, bar in enumerate(rows.by("crystal").values()):
            errors, height = bar["error"], place + 0.25 * (i - 1)
            ax.hlines(height, errors.min(), errors.max(), color=_COLOURS[i], linewidth=2)
            # The hollow mark is the larger, so that it rings the other where they meet.
            for end, face, area in ((np.argmax, "white", 7), (np.argmin, _COLOURS[i], 4)):
                row = bar.rows[int(end(bar["omega"]))]
                marker = ">" if row["diffuse"] else "o"
                ax.plot(row["error"], height, marker, color=_COLOURS[i], mfc=face, ms=area)
    names = [label(name) for name in data.by("crystal")]
    ax.set(xscale="log", ylim=(-0.6, len(names) - 0.4))
    ax.set_yticks(range(len(names)), names)
    ax.grid(axis="y", visible=False)


def coverage(cases: Mapping[str, Omegas]) -> str:
    """Which sums were evaluated, in words."""

    def listed(omegas: Sequence[float]) -> str:
        return ", ".join(f"{omega:g}" for omega in sorted(omegas))

    def grouped(kind: int) -> str:
        names = defaultdict(list)
        for name, omegas in cases.items():
            names[listed(omegas[kind])].append(name)
        return "; ".join(f"{', '.join(names[omegas])} at {omegas}" for omegas in names if omegas)

    whole, diffuse = grouped(0), grouped(1)
    return f"""The error is that of the whole tensor at these ω: {whole}. It is a lower bound, from
    all bras and each atom's most diffuse s ket, at these: {diffuse}. The paper has the whole
    tensor at ten ω."""


_SHARED = f"""The reference is a screened sum at 1e-12. Panel (e) is ours: the library's default,
which raises the paper's prefactor in a dense crystal. {STAND_IN}"""

fig_3 = PaperFigure(
    "Fig. 3: error of the screened two-centre sums",
    "Only Olvl controls the error, for every crystal, basis and ω.",
    partial(errors_of, 2, TWO_CENTER),
    partial(precision_checks, keep=["Olvl"], miss=["O0v0", "O0vl", "Olv0"], least=1),
    draw_errors,
    _SHARED,
)
fig_5 = PaperFigure(
    "Fig. 5: error of the screened three-centre sums",
    """In solids ISF misses the precision by orders of magnitude. ISFQ0, ISFQl and ME typically keep
    within ten times of it.""",
    partial(errors_of, 3, THREE_CENTER),
    partial(precision_checks, keep=["ISFQ0", "ISFQl", "ME"], miss=["ISF"], least=0.75),
    draw_errors,
    f"""We find the claim for ISFQl and ME, but not for ISFQ0: at ω = 1 it misses 10ε in every dense
    crystal, and 100ε once. Two things count against it here. Nearly half of our whole sums are at
    ω = 1, where the paper too finds it weakest; and we correct the π^¾ of Eq. 35 to π^¼, which
    makes its errors about 1.8 times as large. "Typically" is read as 75% of the sums.
    {coverage(THREE_CENTER)} {_SHARED}""",
    disputed=True,
)
