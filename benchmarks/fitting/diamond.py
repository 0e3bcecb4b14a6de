"""Diamond in cc-pVDZ: published energies, limits, and time. Each part starts with no cache."""

import time
from functools import partial

from pyscf.pbc import scf
from pyscf.pbc.gw.krpa import KRPA

import chem
from benchmarks.fitting import crystals
from benchmarks.harness import growth, measure
from quadsing.display import Table
from quadsing.runtime import store
from quadsing.runtime.memory import in_words

_COST = ("CPU", "wall", "peak")
_THREE = ["hf", "os-mp2", "rpa"]


def system():
    return chem.self_consistent(crystals.diamond(), fitting="interpolated")


def timed(work):
    """The timing of one run, and its cells in a table."""
    start = time.process_time()
    timing = measure(work, repeat=1)
    seconds = time.process_time() - start, timing.seconds
    return timing, [*(f"{each:.0f} s" for each in seconds), in_words(timing.peak)]


def energies(crystal, methods, m):
    return timed(lambda: [chem.energy(crystal, method, m).value for method in methods])


def published() -> Table:
    crystal, rows = system(), []
    for m, theirs in crystals.PUBLISHED.items():
        timing, cost = energies(crystal, crystals.METHODS, m)
        both = zip(timing.value, theirs, strict=True)
        rows.append((f"{m}³", *(f"{a:.6f} ({1e6 * (a - b):+.0f})" for a, b in both), *cost))
    return Table(("mesh", *crystals.METHODS, *_COST), rows)


def limits(runs=((_THREE, 5), (["mp2"], 5), (_THREE, 6))) -> Table:
    """Each run builds on the cache of those before it."""
    crystal, rows = system(), []
    for methods, size in runs:
        timing, cost = timed(partial(chem.limit, crystal, methods, size))
        for name, found in timing.value.items():
            ours = found.interval + ", not converged" * (not found.converged)
            outside = (
                "{} ± {:.0e}".format(*crystals.LIMITS[name]) if name in crystals.LIMITS else ""
            )
            rows.append((f"{size}³", name, ours, outside, *cost))
            cost = [""] * len(cost)
    return Table(("up to", "method", "limit", "from published meshes", *_COST), rows)


def scaling() -> Table:
    rows, timings = [], []
    for m, theirs in crystals.OPPOSITE_SPIN.items():
        with store.empty():
            timing, cost = energies(system(), ("hf", "rpa", "os-mp2"), m)
        hf, rpa, ours = timing.value
        rows.append(
            (
                f"{m}³",
                f"{hf:.6f}",
                f"{rpa:.6f}",
                f"{ours:.6f} ({1e6 * (ours - theirs):+.0f})",
                *cost,
            )
        )
        timings.append(timing)
    power = growth([m**3 for m in crystals.OPPOSITE_SPIN], timings)
    rows.append(("growth", "", "", "", "", f"Nk^{power:.2f}", ""))
    return Table(("mesh", "hf", "rpa", "os-mp2", *_COST), rows)


def peer(cell=None, m=4) -> Table:
    cell = cell or crystals.diamond()

    def theirs():
        mf = scf.KRHF(cell, cell.make_kpts((m,) * 3)).density_fit().run()
        rpa = KRPA(mf)
        rpa.fc = False  # its own treatment of q = 0
        rpa.kernel()
        return [mf.e_tot, float(rpa.e_corr.real)]

    ours = energies(chem.self_consistent(cell, fitting="interpolated"), ("hf", "rpa"), m)
    runs = {"interpolated": ours, "PySCF: KRHF and KRPA with Gaussian fitting": timed(theirs)}
    rows = [
        (name, *(f"{x:.6f}" for x in run.value), *cost, f"{run.seconds / ours[0].seconds:.3g}")
        for name, (run, cost) in runs.items()
    ]
    return Table((f"{m}³", "hf", "rpa", *_COST, "ratio"), rows)
