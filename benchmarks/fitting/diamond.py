"""Diamond in cc-pVDZ: published energies, limits, and time."""

import time
from functools import partial

import numpy as np

import chem
from benchmarks.fitting import crystals
from benchmarks.fitting.series import METHODS
from benchmarks.harness import measure
from quadsing.display import Table
from quadsing.rates.fits import fitted_power
from quadsing.runtime import store
from quadsing.runtime.memory import in_words

_COST = ("CPU", "wall", "peak")


def system():
    return chem.self_consistent(crystals.diamond(), fitting="interpolated")


def timed(work):
    """The timing of one run, and its cells in a table."""
    start = time.process_time()
    timing = measure(work, repeat=1)
    seconds = time.process_time() - start, timing.seconds
    cells = [*(f"{each:.0f} s" for each in seconds), in_words(timing.peak)]
    print(timing.value, *cells, flush=True)
    return timing, cells


def energies(make, methods, mesh):
    """From the cell on, with an empty cache."""

    def work():
        crystal = make()
        return [chem.energy(crystal, method, mesh).value for method in methods]

    with store.empty():
        return timed(work)


def published() -> Table:
    crystal, rows = system(), []
    for m, theirs in crystals.PUBLISHED.items():
        ours = [chem.energy(crystal, method, m).value for method in crystals.METHODS]
        rows.append((f"{m}³", *map(_beside, ours, theirs)))
    return Table(("mesh", *crystals.METHODS), rows)


def limits(runs=(METHODS, ["mp2"]), size=5) -> Table:
    """The first run has an empty cache, and the second builds on it."""
    crystal, rows = system(), []
    with store.empty():
        for methods in runs:
            timing, cost = timed(partial(chem.limit, crystal, methods, size))
            for name, found in timing.value.items():
                ours = found.interval + ", not converged" * (not found.converged)
                known = crystals.LIMITS.get(name)
                rows.append((name, ours, "{} ± {:.0e}".format(*known) if known else "", *cost))
                cost = [""] * len(cost)
    return Table(("method", f"from meshes up to {size}³", "from published ones", *_COST), rows)


def scaling() -> Table:
    rows, costs = [], []
    for m, theirs in crystals.OPPOSITE_SPIN.items():
        timing, cost = energies(system, METHODS, m)
        hf, ours, rpa = timing.value
        rows.append((f"{m}³", f"{hf:.6f}", _beside(ours, theirs), f"{rpa:.6f}", *cost))
        costs.append((m**3, timing.seconds, timing.peak))
    nk, *measured = np.transpose(costs)
    rows.append(("growth", *[""] * 4, *(f"Nk^{fitted_power(nk, x):.2f}" for x in measured)))
    return Table(("mesh", *METHODS, *_COST), rows)


def _beside(ours, theirs):
    return f"{ours:.6f} ({1e6 * (ours - theirs):+.0f})"
