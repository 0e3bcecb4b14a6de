"""Rates, the error at equal cost, and the error bar. The references are our own finer limits."""

import numpy as np
from scipy.optimize import brentq

import chem
from benchmarks.fitting import crystals
from benchmarks.fitting.series import METHODS, point, system
from quadsing.display import Table
from quadsing.lattices.mesh import Mesh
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
    """The error of each corrected mesh, and the rate of each three in a row."""
    rows, sizes = [], np.arange(3, 8)
    for crystal, finest in cases.items():
        values = np.transpose([point(crystal, "zeta", m)[0] for m in sizes.tolist()])
        for method, series, best in zip(METHODS, values, limit(crystal, finest)[0], strict=True):
            local = ", ".join(_rate(sizes[n : n + 3], series[n : n + 3]) for n in range(3))
            errors = (f"{1e6 * error:.0f}" for error in series - best.value)
            rows.append((_name(crystal), method, best.interval, *errors, local))
    return Table(("crystal", "method", "limit", *(f"{m}³" for m in sizes), "rates"), rows)


def rivals(cases=RIVALLED, size=5) -> Table:
    """`limit` up to `size`, against the best fit to uncorrected meshes that take about as long."""
    rows = []
    for crystal, finest in cases.items():
        exact, before, ours = (_values(limit(crystal, m)[0]) for m in (finest, finest - 1, size))
        # What the reference's last mesh changed: no error counts as smaller.
        budget, floors = limit(crystal, size)[1], abs(before - exact)
        others = [_rival(crystal, scheme, budget, exact) for scheme in ("plain", "twisted")]
        errors = np.array([abs(ours - exact), *(found for found, _ in others)])
        for method, each, floor in zip(METHODS, errors.T, floors, strict=True):
            cells = [f"{error:.0e}" if error > floor else f"below {floor:.0e}" for error in each]
            ratios = np.maximum(each[1:], floor) / max(each[0], floor)
            rows.append((_name(crystal), method, *cells, "{:.1f} and {:.1f}".format(*ratios)))
        rows.append(("", "CPU", f"{budget:.0f} s, to {size}³", *(cost for _, cost in others), ""))
    return Table(("crystal", "error of", "`limit`", "Γ-centred", "twisted", "ratios"), rows)


def coverage() -> Table:
    """Each `max_size` from 3 to two below the reference's."""
    rows = [*_covered(HELD_OUT, "these four, held out"), *_covered(RIVALLED, "these three")]
    headers = "crystal", "basis", "bar holds", "median bar / error", "least", "called converged"
    return Table(headers, rows)


def ladders(cases=((crystals.diamond, (1, 2, 2)), (crystals.lithium_hydride, (2, 2, 2)))) -> Table:
    """What a tolerance of 1e-6 changes, in methods whose integrals the check does not sample."""
    rows, methods = [], ("hf", "mp2", "mp3", "ccd(2)")
    for crystal, mesh in cases:
        tight = chem.self_consistent(crystal(), fitting="interpolated", tolerance=1e-6)
        usual, better = (
            np.array([chem.energy(each, x, mesh, twist="balanced").value for x in methods])
            for each in (system(crystal), tight)
        )
        rows.append((_name(crystal), str(Mesh(mesh)), *(f"{x:+.1e}" for x in usual - better)))
    return Table(("crystal", "twisted mesh", *methods), rows)


def _covered(cases, title):
    everything = []
    for crystal, finest in cases.items():
        best = limit(crystal, finest)[0]
        results = [
            (abs(found.value - exact.value), found.error, found.converged)
            for size in range(3, finest - 1)
            for found, exact in zip(limit(crystal, size)[0], best, strict=True)
        ]
        everything += results
        basis = system(crystal).cell.basis
        yield _name(crystal), basis if isinstance(basis, str) else "cc-pVDZ", *_summary(results)
    yield title, "", *_summary(everything)


def _rival(crystal, scheme, budget, exact) -> tuple[np.ndarray, str]:
    """From three meshes in a row. Each size doubles their cost, so 0.7 finds the nearest."""
    m = 5
    while (spent := sum(point(crystal, scheme, n)[1] for n in range(m - 2, m + 1))) < 0.7 * budget:
        m += 1
    values = np.array([point(crystal, scheme, n)[0] for n in range(m - 2, m + 1)])
    fits = [_fit(m, values, powers) for powers in ((0,), (0, 3), (0, 3, 5))]
    return abs(fits - exact).min(axis=0), f"{spent:.0f} s, to {m}³"


def _rate(sizes, values) -> str:
    """The p of a + b m^-p through three values, which needs no reference."""

    def miss(p):
        return np.divide(*np.diff(sizes**-p)) - np.divide(*np.diff(values))

    return f"{brentq(miss, 0.1, 30.0):.1f}" if miss(0.1) * miss(30.0) < 0 else "none"


def _values(estimates):
    return np.array([each.value for each in estimates])


def _fit(largest, values, powers):
    sizes = np.arange(largest - len(powers), largest) + 1.0
    return np.linalg.solve(sizes[:, None] ** -np.array(powers), values[-len(powers) :])[0]


def _name(crystal):
    return crystal.__name__.replace("_", " ")


def _summary(results):
    errors, bars, converged = np.transpose(results)
    margins = bars / errors
    held = f"{np.sum(errors <= bars)} of {len(bars)}"
    return held, f"{np.median(margins):.1f}", f"{margins.min():.1f}", f"{converged.sum():.0f}"
