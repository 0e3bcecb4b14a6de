"""Fig. 8: cost of the three-centre sum against the size of the supercell."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import chem
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size, stage
from paper_figs.short_range._cases import crystal
from quadsing.plots.style import mesh_ticks, panels, series
from quadsing.rates.fits import fitted_power

CLAIM = "The CPU time grows linearly with the supercell, for every ω."
DIFFERENCES = """The paper times ZnS with cc-pVDZ on up to 6³ cells, whose integrals fill 170 TB,
at four values of ω that its text does not list. Panel (a) times the same bras with one ket on each
atom, its most diffuse s function, on up to 3³ cells, on one core and without the use of symmetry.
Each time is the least of three runs. Panel (b) counts the integrals of the whole tensor. Each line
is fitted to all its points. The quick size has SiC, and single runs."""

_PRECISION = 1e-8
_TIMED = [(1, 1, 1), (2, 1, 1), (2, 2, 1), (2, 2, 2), (3, 3, 3)]


def compute(size: Size) -> Data:
    if size == "quick":
        name, largest, omegas, shapes, runs = "SiC", 2, [1.0, 0.5], _TIMED[:3], 1
    else:
        name, largest, omegas, shapes, runs = "ZnS", 3, [1.0, 0.7, 0.5, 0.3], _TIMED, 3
    timed = [partial(_time, name, shape, omega) for omega in omegas for shape in shapes]
    # One run of all before the next, so that a slow spell of the machine spoils one run of each.
    times = [
        [row for job in timed for row in stage({"short-range time": job.args, "run": run}, job)]
        for run in range(runs)
    ]
    rows = [min(each, key=lambda row: row["cost"]) for each in zip(*times, strict=True)]
    counted = [partial(_count, name, n, w) for w in omegas for n in range(1, largest + 1)]
    rows += [row for job in counted for row in stage({"short-range supercell": job.args}, job)]
    functions = int(crystal(name)[0].nao)
    return Data(rows, {"crystal": name, "AOs": functions, "estimator": "ME", "ε": _PRECISION})


def _count(name: str, n: int, omega: float) -> Iterator[Row]:
    cells = crystal(name, repeats=(n, n, n))
    terms = chem.short_range.count_three_center(*cells, omega, _PRECISION)
    yield {"measure": "integrals", "omega": omega, "cells": n**3, "cost": terms}


def _time(name: str, shape: tuple[int, int, int], omega: float) -> Iterator[Row]:
    """As in the paper, that of the lattice sum without its cutoffs."""
    from chem.short_range.accuracy import diffuse_charges
    from chem.short_range.problems import Screening, ThreeCenterSums

    screening = Screening("ME", _PRECISION, "paper")
    whole = ThreeCenterSums(*crystal(name, repeats=shape), omega, [screening], symmetry=False)
    sums = whole.with_kets(diffuse_charges(whole.aux))
    chem.short_range.three_center(*crystal("SiC"), 1.0, 1e-2)  # loads the compiled loops
    start = time.process_time()
    sums.values()
    seconds = round(time.process_time() - start, 3)
    yield {"measure": "seconds", "omega": omega, "cells": math.prod(shape), "cost": seconds}


def check(data: Data) -> Checks:
    for omega, rows in data.where(measure="seconds").by("omega").items():
        power = fitted_power(rows["cells"], rows["cost"])
        # A clock scatters, so only a power nearer to another whole number refutes the claim.
        outcomes = abs(power - 1) < np.array([0.15, 0.5])
        statement = f"The time is linear in the cells at ω = {omega:g}, to 0.15 in the power"
        yield Check.across(statement, outcomes, f"power {power:.2f}")
    for omega, rows in data.where(measure="integrals").by("omega").items():
        power = fitted_power(rows["cells"], rows["cost"])
        statement = f"The number of integrals is linear in the cells at ω = {omega:g}"
        yield Check(statement, abs(power - 1) < 0.01, f"power {power:.4f}")


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    figure.set_size_inches(8.5, 3.6)
    for ax, part in zip(axes, data.by("measure").values(), strict=True):
        for n, (omega, rows) in enumerate(part.by("omega").items()):
            cells, power = rows["cells"], fitted_power(rows["cells"], rows["cost"])
            fit = cells**power * np.exp(np.log(rows["cost"] / cells**power).mean())
            text = f"ω = {omega:g}: $N^{{{power:.2f}}}$"
            ax.loglog(cells, rows["cost"], **series(n, linestyle="", mfc="none"), label=text)
            ax.loglog(cells, fit, **series(n, linestyle="-", marker="", linewidth=0.8))
        mesh_ticks(ax, part["cells"])
        ax.set_xlabel("cells N")
        ticks, top = ax.get_xticks(), ax.secondary_xaxis("top")
        top.set_xticks(ticks, [f"{data.parameters['AOs'] * n:.0f}" for n in ticks])
        top.set_xticks([], minor=True)
        top.set_xlabel("AOs in the supercell")
        ax.legend(handlelength=1)
    name = data.parameters["crystal"]
    axes[0].set(title=f"(a) {name}, cc-pVDZ, the diffuse kets", ylabel="CPU time (s)")
    axes[1].set(title=f"(b) {name}, cc-pVDZ, all kets", ylabel="shell integrals")
    return figure
