"""Each method with default threads, beside PySCF with its own and beside one thread."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from pyscf.pbc import scf
from pyscf.pbc.gw.krpa import KRPA
from pyscf.pbc.mp import KMP2
from pyscf.pbc.mp.kmp2_stagger import KMP2_stagger
from threadpoolctl import threadpool_limits

import chem
from benchmarks._peers import Doubles, mean_field
from benchmarks.harness import Row, Target, Timing, agree, measure
from chem.systems.sources.crystals import crystal
from quadsing.lattices.mesh import Mesh
from quadsing.runtime import store

#: On two cores, this is what every library takes by default.
THREADS = 2
SINGLES = "KRCCSD also does the work of the singles, which are held at zero."


def rows() -> Iterator[Row]:
    small, large = mean_field("diamond", 2), mean_field("diamond", 3)

    def of(mf, method: str) -> Callable[[], float]:
        """From the mean field on: reading its factors and verifying it are included."""
        return lambda: chem.energy(chem.from_pyscf(mf), method).value

    def staggered() -> float:
        return chem.energy(chem.fixed_potential(large), "mp2", 3, staggered=True).value

    def hartree_fock() -> float:
        return chem.self_consistent(crystal("h2")).solved(*[Mesh((3, 3, 3))] * 2).total_energy

    # The work, ours, and the peer: its name, its work, the agreement, the speed-up aimed at.
    cases = [
        ("exchange, diamond at 3³", of(large, "exchange"), ("get_k", _exchange, large, 1e-8, None)),
        ("MP2, diamond at 3³", of(large, "mp2"), ("KMP2", _mp2, large, 1e-8, 5)),
        ("RPA, diamond at 3³", of(large, "rpa"), ("KRPA", _rpa, large, 1e-7, 5)),
        ("RPA with SOSEX, diamond at 3³", of(large, "rpa-sosex"), None),
        ("MP3, diamond at 3³", of(large, "mp3"), None),
        ("CCD(2), diamond at 2³", of(small, "ccd(2)"), ("KRCCSD", _ccd_2, small, 1e-7, None)),
        ("CCD(2), diamond at 3³", of(large, "ccd(2)"), None),
        ("CCD, diamond at 2³", of(small, "ccd"), ("KRCCSD", _ccd, small, 1e-7, 20)),
        ("staggered MP2, diamond at 3³", staggered, ("KMP2_stagger", _stagger, large, 1e-5, 10)),
        ("Hartree–Fock, H2 at 3³", hartree_fock, ("KRHF", _krhf, crystal("h2"), 1e-7, None)),
    ]
    timings = [_on_two_and_one(work) for _, work, _ in cases]
    for (label, _, peer), (ours, serial) in zip(cases, timings, strict=True):
        if peer:
            name, work, given, tolerance, aim = peer
            theirs = measure(partial(work, given), repeat=1)
            agreement, note = agree(ours.value, theirs.value, tolerance), SINGLES * ("CC" in name)
            yield Row(label, ours, name, theirs, Target(aim), agreement, note)
        target = Target(1.5 if serial.seconds > 1 else 1)
        yield Row(label, ours, "one thread", serial, target, agree(ours.value, serial.value, 1e-8))


def _on_two_and_one(work: Callable[[], float]) -> tuple[Timing, Timing]:
    def uncached() -> float:
        with store.empty():
            return work()

    repeat = 5 if measure(uncached, repeat=1).seconds < 1 else 2
    ours = measure(uncached, repeat)
    with threadpool_limits(1):
        return ours, measure(uncached, repeat)


def _exchange(mf) -> float:
    density = mf.make_rdm1()
    return -np.vdot(density, mf.get_k(dm_kpts=np.asarray(density))).real / (4 * len(density))


def _mp2(mf) -> float:
    return KMP2(mf).kernel(with_t2=False)[0]


def _rpa(mf) -> float:
    peer = KRPA(mf)
    peer.fc = False
    peer.kernel()
    return peer.e_corr


def _ccd_2(mf) -> float:
    peer = Doubles(mf)
    eris = peer.ao2mo()
    return peer.energy(*peer.update_amps(*peer.init_amps(eris)[1:], eris), eris)


def _ccd(mf) -> float:
    return Doubles(mf).run(conv_tol=1e-9, conv_tol_normt=1e-8).e_corr


def _stagger(mf) -> float:
    return KMP2_stagger(mf, flag_submesh=False).kernel()


def _krhf(cell) -> float:
    return scf.KRHF(cell, cell.make_kpts((3, 3, 3)), exxdiv=None).density_fit().kernel()
