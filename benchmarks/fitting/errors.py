"""Rates, the error at equal cost, and the error bar. The references are our own finer limits."""

import time

import numpy as np

import chem
from benchmarks.fitting import crystals
from quadsing.display import Table
from quadsing.runtime import store

METHODS = ["hf", "os-mp2", "rpa"]
RIVALLED = (crystals.diamond, crystals.magnesia, crystals.boron_nitride)
#: No constant of the fit or of the error bar was chosen on these.
HELD_OUT = (crystals.helium, crystals.hydrogen, crystals.silicon, crystals.boron_nitride)


def _system(crystal):
    return chem.self_consistent(crystal(), fitting="interpolated")


def rivals(cases=RIVALLED, size=5, finest=8) -> Table:
    """`limit` up to `size`, against the fit of 1/Nk to two plain meshes that take longer."""
    rows = []
    for crystal in cases:
        system, start = _system(crystal), time.process_time()
        ours, budget = chem.limit(system, METHODS, size), time.process_time() - start
        best = chem.limit(system, METHODS, finest)
        m, plain, spent = _plain_fit(crystal, budget)
        for method, rival in zip(METHODS, plain, strict=True):
            exact = best[method]
            errors = [max(abs(x - exact.value), exact.error) for x in (ours[method].value, rival)]
            sizes = range(finest - 3, finest + 1)
            record = chem.convergence(system, method, sizes, correction="zeta", twist="balanced")
            rate = "unresolved" if record.rate is None else f"{record.rate:.1f}"
            cells = f"{errors[0]:.1e} ({budget:.0f} s)", f"{errors[1]:.1e} ({m}³, {spent:.0f} s)"
            rows.append(
                (
                    crystal.__name__,
                    method,
                    exact.interval,
                    rate,
                    *cells,
                    f"{errors[1] / errors[0]:.1f}",
                )
            )
    return Table(("crystal", "method", "reference", "rate", "our error", "rival's", "ratio"), rows)


def _plain_fit(crystal, budget):
    values, seconds, m = {}, {}, 1
    with store.empty():
        system = _system(crystal)
        while m < 3 or seconds[m] + seconds[m - 1] < budget:
            m, start = m + 1, time.process_time()
            values[m] = np.array([chem.energy(system, method, m).value for method in METHODS])
            seconds[m] = time.process_time() - start
    fitted = values[m] + (values[m] - values[m - 1]) / ((m / (m - 1)) ** 3 - 1)
    return m, fitted, seconds[m] + seconds[m - 1]


def coverage(cases=HELD_OUT, sizes=(3, 4, 5), finest=7) -> Table:
    rows, everything = [], []
    for crystal in cases:
        system = _system(crystal)
        best, found = (
            chem.limit(system, METHODS, finest),
            [chem.limit(system, METHODS, m) for m in sizes],
        )
        results = [
            (abs(x[name].value - best[name].value), x[name].error)
            for x in found
            for name in METHODS
        ]
        everything += results
        rows.append((crystal.__name__, *_summary(results)))
    return Table(
        ("crystal", "bar holds", "median bar / error"), [*rows, ("all", *_summary(everything))]
    )


def _summary(results):
    errors, bars = np.transpose(results)
    return f"{np.sum(errors <= bars)} of {len(bars)}", f"{np.median(bars / errors):.1f}"
