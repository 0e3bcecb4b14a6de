"""Fig. 8: cost of the three-centre sum against the size of the supercell."""

import math
import time
from collections.abc import Iterator
from functools import partial

import chem
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size, stage
from paper_figs.short_range._cases import crystal
from quadsing.plots.style import mesh_ticks, panels, series
from quadsing.rates.fits import fitted_power

CLAIM = "The cost grows linearly with the supercell, for every ω."
DIFFERENCES = """The paper times ZnS with cc-pVDZ on up to 6³ cells, whose integrals fill 170 TB.
Panel (a) counts those integrals on up to 4³ cells (SiC and 2³ at the quick size). Panel (b) times
a minimal basis of SiC, without the use of symmetry."""

_PRECISION = 1e-8
_TIMED = [(1, 1, 1), (2, 1, 1), (2, 2, 1), (2, 2, 2), (3, 2, 2)]


def compute(size: Size) -> Data:
    if size == "quick":
        name, largest, counted, timed, shapes = "SiC", 2, [0.5, 1.0], [1.0], _TIMED[:3]
    else:
        name, largest, counted, timed, shapes = "ZnS", 4, [0.1, 0.2, 0.5, 1.0], [0.5, 1.0], _TIMED
    jobs = [partial(_count, name, n, w) for w in counted for n in range(1, largest + 1)]
    jobs += [partial(_time, shape, omega) for omega in timed for shape in shapes]
    rows = [row for job in jobs for row in stage({"short-range supercell": job.args}, job)]
    return Data(rows, {"crystal": name, "estimator": "ME", "precision": _PRECISION})


def _count(name: str, n: int, omega: float) -> Iterator[Row]:
    terms = chem.short_range.count_three_center(
        *crystal(name, repeats=(n, n, n)), omega, _PRECISION
    )
    yield {"measure": "integrals", "omega": omega, "cells": n**3, "cost": terms}


def _time(shape: tuple[int, int, int], omega: float) -> Iterator[Row]:
    minimal = partial(crystal, "SiC", basis="sto-3g", auxbasis="def2-universal-jfit")
    chem.short_range.three_center(*minimal(), omega, 1e-2)  # loads the compiled loops
    cell, aux = minimal(repeats=shape)
    start = time.process_time()
    chem.short_range.three_center(cell, aux, omega, _PRECISION, symmetry=False)
    seconds = time.process_time() - start
    yield {"measure": "seconds", "omega": omega, "cells": math.prod(shape), "cost": seconds}


def check(data: Data) -> Checks:
    for omega, rows in data.where(measure="integrals").by("omega").items():
        power = fitted_power(rows["cells"], rows["cost"])
        statement = f"The number of integrals is linear in the cells at ω = {omega:g}"
        yield Check(statement, abs(power - 1) < 0.01, f"power {power:.4f}")


def draw(data: Data) -> Figure:
    figure, axes = panels(1, 2)
    omegas = sorted(data.by("omega"))
    for ax, part in zip(axes, data.by("measure").values(), strict=True):
        for omega, rows in part.by("omega").items():
            text = f"ω = {omega:g}: $N^{{{fitted_power(rows['cells'], rows['cost']):.2f}}}$"
            ax.loglog(rows["cells"], rows["cost"], **series(omegas.index(omega)), label=text)
        mesh_ticks(ax, part["cells"])
        ax.set_xlabel("cells N")
        ax.legend()
    axes[0].set(title=f"(a) {data.parameters['crystal']}, cc-pVDZ", ylabel="shell integrals")
    axes[1].set(title="(b) SiC, STO-3G", ylabel="CPU time (s)")
    return figure
