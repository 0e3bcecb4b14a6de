"""MP2 and RPA of diamond at 3³ beside PySCF's, from the same mean field."""

from collections.abc import Iterator

from pyscf.pbc.gw.krpa import KRPA
from pyscf.pbc.mp import KMP2
from pyscf.pbc.mp.kmp2_stagger import KMP2_stagger

import chem
from benchmarks._peers import mean_field
from benchmarks.harness import Row, Target, Timing, agree, measure
from quadsing.runtime import store


def rows() -> Iterator[Row]:
    mf = mean_field("diamond", 3)

    def ours(make_system, method: str, repeat: int, **settings) -> Timing:
        def run() -> float:
            with store.empty():
                return chem.energy(make_system(mf), method, (3, 3, 3), **settings).value

        return measure(run, repeat)

    mp2, rpa = ours(chem.from_pyscf, "mp2", 3), ours(chem.from_pyscf, "rpa", 3)
    staggered = ours(chem.fixed_potential, "mp2", 1, staggered=True)

    theirs = measure(lambda: KMP2(mf).kernel(with_t2=False)[0], repeat=1)
    yield Row(
        "MP2, diamond at 3³", mp2, "KMP2", theirs, Target(5), agree(mp2.value, theirs.value, 1e-8)
    )

    def krpa() -> float:
        peer = KRPA(mf)
        peer.fc = False
        peer.kernel()
        return peer.e_corr

    theirs = measure(krpa, repeat=1)
    yield Row(
        "RPA, diamond at 3³", rpa, "KRPA", theirs, Target(5), agree(rpa.value, theirs.value, 1e-7)
    )

    theirs = measure(lambda: KMP2_stagger(mf, flag_submesh=False).kernel(), repeat=1)
    agreement = agree(staggered.value, theirs.value, 1e-5)
    work = "staggered MP2, diamond at 3³, bands included"
    yield Row(work, staggered, "KMP2_stagger", theirs, Target(10), agreement)
