"""Diamond in cc-pVDZ against PySCF: its exact integrals, and its time."""

import multiprocessing
import os
import tempfile
import time

import numpy as np
from pyscf import lib
from pyscf import scf as molecular
from pyscf.pbc import scf
from pyscf.pbc.gw.krpa import KRPA
from pyscf.pbc.lib.kpts_helper import get_kconserv

import chem
from benchmarks.fitting import crystals, diamond
from quadsing.display import Table
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.environment import variables

#: PySCF is stopped once it has taken so many times as long as we did.
PATIENCE = 31
# PySCF would drop combinations of this basis that we and the published runs keep.
molecular.hf.remove_overlap_zero_eigenvalue = False


def exact(m=2, grid=27) -> Table:
    system, mesh = diamond.system(), Mesh((m,) * 3)
    cell, methods = crystals.diamond().set(mesh=[grid] * 3).build(), ("hf", "mp2", "os-mp2")
    mf = scf.KRHF(cell, cell.get_abs_kpts(mesh.points)).set(conv_tol=1e-8)
    mf.kernel(system.solved(mesh, mesh).solution.density)  # Ours is only its first guess.
    assert mf.converged
    theirs = np.array([mf.e_tot, *_second_order(mf)])
    ours = np.array([chem.energy(system, method, m).value for method in methods])
    rows = [
        (f"PySCF by FFT on {grid}³ points", *(f"{x:.7f}" for x in theirs)),
        ("ours minus that", *(f"{x:+.1e}" for x in ours - theirs)),
    ]
    return Table((f"{m}³", *methods), rows)


def _second_order(mf) -> tuple[float, float]:
    """MP2 and its opposite-spin part. `KMP2` would evaluate the basis anew for each integral."""
    n, states, levels = mf.cell.nelectron // 2, np.array(mf.mo_coeff), np.array(mf.mo_energy)
    eris = mf.with_df.ao2mo_7d([states[..., :n].copy(), states[..., n:].copy()] * 2, mf.kpts)
    gaps, fourth = levels[:, None, :n, None] - levels[:, None, n:], get_kconserv(mf.cell, mf.kpts)
    direct = exchange = 0.0
    for (i, a, j), b in np.ndenumerate(fourth):
        amplitudes = eris[i, a, j].conj() / np.add.outer(gaps[i, a], gaps[j, b])
        direct += (amplitudes * eris[i, a, j]).sum().real / fourth.size
        exchange += (amplitudes * eris[i, b, j].swapaxes(1, 3)).sum().real / fourth.size
    return 2 * direct - exchange, direct


def peer(mesh=(4, 4, 4)) -> Table:
    """Our time is the better of two runs, each with an empty cache."""
    runs = [diamond.energies(diamond.system, ("hf", "rpa"), mesh) for _ in range(2)]
    ours, cost = min(runs, key=lambda run: run[0].seconds)
    rows = [("ours", *(f"{x:.6f}" for x in ours.value), cost[0], f"{ours.seconds:.1f} s", "1")]
    context, before = multiprocessing.get_context("spawn"), sum(os.times()[2:4])
    news = context.SimpleQueue()
    with tempfile.TemporaryDirectory() as scratch, variables(PYSCF_TMPDIR=scratch):
        process = context.Process(target=_pyscf, args=(mesh, news))
        process.start()
        news.get()  # Its imports are over.
        process.join(PATIENCE * ours.seconds)
        stopped = process.is_alive()
        process.kill()
        process.join()
    stages = [news.get() for _ in iter(news.empty, True)]
    assert stopped or not process.exitcode, stages
    if stopped:
        cpu = sum(os.times()[2:4]) - before
        stages.append(("stopped unfinished", "", "", cpu, PATIENCE * ours.seconds))
    for stage, *values, cpu, wall in stages:
        times = f"{cpu:.0f} s", f"{wall:.0f} s", f"{wall / ours.seconds:.1f}"
        rows.append((f"PySCF, {stage}", *values, *times))
    return Table((str(Mesh(mesh)), "hf", "rpa", "CPU", "wall", "ratio"), rows)


def _pyscf(mesh, news) -> None:
    """Gaussian fitting, with loosened thresholds and a quarter of KRPA's 40 frequencies."""
    news.put("started")
    start, cell = time.perf_counter(), crystals.diamond().set(precision=1e-6).build()

    def report(stage, hf="", rpa=""):
        news.put((f"with {stage}", hf, rpa, time.process_time(), time.perf_counter() - start))

    lib.param.MAX_MEMORY = cell.max_memory = 8000
    mf = scf.KRHF(cell, cell.make_kpts(mesh)).density_fit().set(conv_tol=1e-6)
    mf.with_df.build(j_only=False)
    report("its integrals")
    hf = f"{mf.kernel():.6f}"
    report("hf", hf)
    rpa = KRPA(mf).set(fc=False)  # Its own treatment of q = 0 is off.
    rpa.kernel(nw=10, with_e_hf=mf.e_tot)
    report("rpa", hf, f"{rpa.e_corr.real:.6f}")
