"""Rates, the error at equal cost, and the error bar. The references are our own finer limits."""

from itertools import pairwise

import numpy as np

import chem
from benchmarks.fitting import crystals
from benchmarks.fitting.series import METHODS, point, system
from quadsing.display import Table
from quadsing.rates.estimate import Estimate

#: Each crystal with the finest mesh of its reference.
RIVALLED = {crystals.diamond: 7, crystals.lithium_hydride: 7, crystals.boron_nitride: 7}
#: No constant of the fit or of the error bar was chosen on these.
HELD_OUT = {
    crystals.helium: 7,
    crystals.hydrogen: 7,
    crystals.aluminium_arsenide: 7,
    crystals.boron_phosphide: 7,
}


def limit(crystal, size) -> tuple[list[Estimate], float]:
    """The limits of `METHODS`, and the seconds that their meshes take."""
    seconds = sum(point(crystal, "zeta", m)[1] for m in range(max(2, size - 3), size + 1))
    found = chem.limit(system(crystal), METHODS, size)
    return [found[method] for method in METHODS], seconds


def rates(cases=RIVALLED) -> Table:
    """The error of each corrected mesh, and the rate between those above the tolerance."""
    rows, sizes = [], range(2, 7)
    for crystal, finest in cases.items():
        values = np.transpose([point(crystal, "zeta", m)[0] for m in sizes])
        for method, series, best in zip(METHODS, values, limit(crystal, finest)[0], strict=True):
            errors = dict(zip(sizes, series - best.value, strict=True))
            local = [
                f"{np.log(errors[m] / errors[n]) / np.log(n / m):.1f}"
                if errors[m] * errors[n] > 0
                else "sign change"
                for m, n in pairwise(sizes)
                if min(abs(errors[m]), abs(errors[n])) > system(crystal).noise
            ]
            cells = (f"{1e6 * error:.0f}" for error in errors.values())
            rows.append((_name(crystal), method, best.interval, *cells, ", ".join(local)))
    return Table(("crystal", "method", "reference", *(f"{m}³" for m in sizes), "local rates"), rows)


def rivals(cases=RIVALLED, size=5) -> Table:
    """`limit` up to `size`, against the best that plain meshes give in at least as much time."""
    rows = []
    for crystal, finest in cases.items():
        (ours, budget), m = limit(crystal, size), 4
        while (spent := sum(point(crystal, "plain", n)[1] for n in range(m - 2, m + 1))) < budget:
            m += 1
        plain = np.array([point(crystal, "plain", n)[0] for n in range(m - 2, m + 1)])
        fits = [_fit(m, plain, powers) for powers in ((0,), (0, 3), (0, 3, 5))]
        best = limit(crystal, finest)[0]
        exact = np.array([each.value for each in best])
        mine, theirs = abs([each.value for each in ours] - exact), abs(fits - exact).min(axis=0)
        # What the reference's last mesh changed: no error counts as smaller.
        floors = abs([each.value for each in limit(crystal, finest - 1)[0]] - exact)
        costs = [f"{budget:.0f} s", f"{spent:.0f} s, to {m}³"]
        for method, *errors, floor in zip(METHODS, mine, theirs, floors, strict=True):
            cells = [f"{error:.0e}" if error > floor else f"below {floor:.0e}" for error in errors]
            ratio = max(errors[1], floor) / max(errors[0], floor)
            rows.append((_name(crystal), method, *cells, f"{ratio:.1f}", *costs))
            costs = ["", ""]
    return Table(("crystal", "method", "our error", "rival's", "ratio", "our CPU", "rival's"), rows)


def coverage(cases=HELD_OUT) -> Table:
    """Each `max_size` from 3 to two below the reference's."""
    rows, everything = [], []
    for crystal, finest in cases.items():
        best = limit(crystal, finest)[0]
        results = [
            (abs(found.value - exact.value), found.error)
            for size in range(3, finest - 1)
            for found, exact in zip(limit(crystal, size)[0], best, strict=True)
        ]
        everything += results
        basis = system(crystal).cell.basis
        rows.append((_name(crystal), basis, f"{finest}³", *_summary(results)))
    headers = "crystal", "basis", "reference", "bar holds", "median bar / error", "least"
    return Table(headers, [*rows, ("all", "", "", *_summary(everything))])


def _fit(largest, values, powers):
    sizes = np.arange(largest - len(powers), largest) + 1.0
    return np.linalg.solve(sizes[:, None] ** -np.array(powers), values[-len(powers) :])[0]


def _name(crystal):
    return crystal.__name__.replace("_", " ")


def _summary(results):
    errors, bars = np.transpose(results)
    margins = bars / errors
    held = f"{np.sum(errors <= bars)} of {len(bars)}"
    return held, f"{np.median(margins):.1f}", f"{margins.min():.1f}"
