"""Figs. 2 and 4: the errors of the estimated cutoffs."""

from functools import partial

import numpy as np

from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure, Size
from paper_figs.short_range._cases import crystal, label
from quadsing.plots.style import COLOURS, GUIDE, panels, series

_COLOURS = {"O0v0": COLOURS[6], "O0vl": COLOURS[0], "Olv0": COLOURS[4], "Olvl": COLOURS[2]}
_ESTIMATORS = ("ISF", "ISFQ0", "ISFQl", "ME")


def reach(centers: int, size: Size) -> Data:
    """A sample of the sets of shells whose integrals exceed the threshold beyond 1 Bohr."""
    from chem.short_range.accuracy import three_center_reach, two_center_reach

    name, samples = "SiC" if size == "quick" else "TiO2", 1000
    (cell, aux), threshold, rows = crystal(name), 1e-10, []
    for omega in (0.1, 1.0):
        if centers == 2:
            found = two_center_reach(aux, omega, threshold)
        else:
            found = three_center_reach(cell, aux, omega, threshold, samples)
        table = np.column_stack(list(found.values()))[found["exact"] > 1].round(2)
        table = np.random.default_rng(0).permutation(table)[:samples]
        rows += [{"omega": omega, **dict(zip(found, row, strict=True))} for row in table.tolist()]
    return Data(rows, {"crystal": name, "threshold": threshold, "samples": samples})


def check_pairs(data: Data) -> Checks:
    for omega, rows in data.by("omega").items():
        errors = {name: rows[name] - rows["exact"] for name in _COLOURS}
        typical = {name: np.sqrt(np.mean(error**2)) for name, error in errors.items()}
        tight, rival = typical.pop("Olvl"), min(typical.values())
        yield Check(
            f"Olvl is at least five times as tight as the others at ω = {omega:g}",
            bool(5 * tight < rival),
            f"root-mean-square error {tight:.2g} Bohr, next best {rival:.2g}",
        )
        # The most diffuse shells have the longest reach.
        diffuse = errors["O0vl"][rows["exact"] >= np.quantile(rows["exact"], 0.9)].mean()
        statement = f"O0vl falls short on the longest tenth of the cutoffs at ω = {omega:g}"
        yield Check(statement, bool(diffuse < 0), f"mean error {diffuse:+.2g} Bohr")
        bias, small = errors["Olv0"].mean(), omega < 0.5
        yield Check(
            f"Olv0 {'overshoots' if small else 'falls short'} at ω = {omega:g}",
            bool((bias > 0) == small),
            f"mean error {bias:+.2g} Bohr",
        )


def draw_pairs(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    for ax, letter, (omega, rows) in zip(axes, "ab", data.by("omega").items(), strict=True):
        exact = rows["exact"]
        for name, colour in _COLOURS.items():
            ax.scatter(exact, rows[name] - exact, 4, colour, lw=0, alpha=0.6, label=label(name))
        ax.axhline(0, **GUIDE)
        title = f"({letter}) {label(data.parameters['crystal'])}, ω = {omega:g}"
        ax.set(title=title, xlabel="exact cutoff (Bohr)")
    axes[0].set_ylabel("estimated − exact cutoff (Bohr)")
    axes[0].legend(markerscale=3, handlelength=1)
    return figure


def check_triples(data: Data) -> Checks:
    for omega, rows in data.by("omega").items():
        errors = {name: rows[name] - rows["exact"] for name in _ESTIMATORS}
        short = np.mean(errors["ISF"] < 0)
        yield Check(
            f"ISF mostly falls short at ω = {omega:g}", bool(short > 0.5), f"in {short:.0%}"
        )
        lack = {name: np.maximum(-error, 0).mean() for name, error in errors.items()}
        isf, others = lack.pop("ISF"), max(lack.values())
        yield Check(
            f"The others cure over half of that at ω = {omega:g}",
            bool(others < isf / 2),
            f"mean shortfall {isf:.2g} Bohr, against at most {others:.2g}",
        )
    rows = data.where(omega=1.0)
    spread = {name: abs(rows[name] - rows["exact"]).mean() for name in _ESTIMATORS}
    yield Check(
        "ME is the tightest at ω = 1",
        bool(spread["ME"] == min(spread.values())),
        "mean error in Bohr: " + ", ".join(f"{name} {x:.2g}" for name, x in spread.items()),
    )


def draw_triples(data: Data) -> Figure:
    figure, axes = panels(2, 5)
    figure.set_size_inches(11, 4.8)
    for i, (omega, rows) in enumerate(data.by("omega").items()):
        *scatters, shares = axes[5 * i : 5 * i + 5]
        for ax in scatters[1:]:
            ax.sharey(scatters[0])
        for j, (ax, name) in enumerate(zip(scatters, _ESTIMATORS, strict=True)):
            error, look = rows[name] - rows["exact"], series(j)
            ax.scatter(rows["exact"], error, 4, look["color"], lw=0, alpha=0.6)
            ax.axhline(0, **GUIDE)
            ax.set_title(f"({'abcdefgh'[4 * i + j]}) {label(name)}, ω = {omega:g}")
            ax.set_xlabel("exact cutoff (Bohr)")
            shares.ecdf(error, color=look["color"], ls=look["linestyle"], label=label(name))
        scatters[0].set_ylabel("estimated − exact (Bohr)")
        shares.set(title=f"({'ij'[i]}) ω = {omega:g}", xlabel="error (Bohr)", ylabel="share below")
        shares.set_xlim(np.quantile(rows["ISF"] - rows["exact"], 0.05) * np.array([1, -0.6]))
    axes[4].legend(loc="upper left", handlelength=1.8)
    figure.suptitle(label(data.parameters["crystal"]), x=0.01, ha="left", fontsize=10)
    return figure


fig_2 = PaperFigure(
    "Fig. 2: error of the estimated two-centre cutoffs",
    """Olvl gives by far the tightest cutoffs. Charges in place of multipoles fall short for
    diffuse shells. v0 in place of vl overshoots at small ω and falls short at large ω.""",
    partial(reach, 2),
    check_pairs,
    draw_pairs,
    "A random 1,000 of the pairs of shells at each ω. The quick size has SiC in place of TiO2.",
)
fig_4 = PaperFigure(
    "Fig. 4: error of the estimated three-centre cutoffs",
    """ISF underestimates most cutoffs. The three estimators that know of the bra's higher
    multipoles largely cure that, and ME is the tightest at large ω.""",
    partial(reach, 3),
    check_triples,
    draw_triples,
    "A random 1,000 of the triples of shells and bins at each ω. The quick size has SiC.",
)
