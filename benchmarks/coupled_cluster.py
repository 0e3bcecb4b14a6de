"""CCD beside PySCF's KRCCSD, and beside this machine's rate of complex matrix products."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import chem
from benchmarks._peers import Doubles, mean_field
from benchmarks.harness import Row, Target, Timing, agree, growth, measure
from chem.methods.ccd.solver import AmplitudeMap
from chem.methods.driver import reference_for
from chem.methods.options import Options
from chem.systems.sources.crystals import crystal
from quadsing.runtime.speed import gemm_rate

SINGLES = "KRCCSD also does the work of the singles."
HALVED = "Time reversal leaves about half of the peer's operations, hence more than 100%."


def rows() -> Iterator[Row]:
    for name, label, target in (("h2", "H2", 1000), ("diamond", "diamond", 25)):
        mf = mean_field(name, 2)
        yield _iteration_beside_pyscf(mf, label, target)
    yield _beside_gemm(chem.preset("h2"), "H2", [(m, m, m) for m in (4, 5, 6)])
    diamond = chem.self_consistent(crystal("diamond", "gth-szv"))
    yield _beside_gemm(diamond, "diamond", [(1, 3, 3), (1, 3, 5), (3, 3, 3)])


def _map(system: chem.System, shape: tuple[int, ...] | None) -> AmplitudeMap:
    return AmplitudeMap(reference_for(system, Options("ccd"), shape))


def _iteration_beside_pyscf(mf, label: str, target: float) -> Row:
    update = _map(chem.from_pyscf(mf), None)
    ours = measure(partial(update, update.first()), repeat=30, warm_up=True)
    peer = Doubles(mf)
    eris = peer.ao2mo()
    _, *start = peer.init_amps(eris)
    theirs = measure(lambda: peer.update_amps(*start, eris))
    agreement = agree(sum(update.energy(ours.value)), peer.energy(*theirs.value, eris), 1e-7)
    work = f"CCD iteration, {label} at 2³"
    return Row(work, ours, "PySCF's KRCCSD", theirs, Target(target), agreement, SINGLES)


def _beside_gemm(system: chem.System, label: str, shapes: list[tuple[int, ...]]) -> Row:
    timings = []
    for shape in shapes:
        update = _map(system, shape)
        timing = measure(partial(update, update.first()), repeat=2, warm_up=True)
        timings.append(Timing(timing.seconds, timing.peak))
        del update, timing
    # Four products in the particle–hole channels and three in the ladders: the least that the
    # channel algorithm needs.
    counts = np.prod(shapes, axis=1).tolist()
    o, v, nk = system.n_occ, system.n_vir, counts[-1]
    operations = 8 * nk**4 * (4 * (o * v) ** 3 + 2 * o**4 * v**2 + o**2 * v**4)
    power = growth(counts, timings)
    return Row(
        f"CCD iteration, {label} at {shapes[-1][0]}³",
        timings[-1],
        "complex GEMM, seven products a channel",
        Timing(operations / gemm_rate()),
        Target(0.7, of_a_limit=True),
        note=f"Time grows as Nk^{power:.1f} from Nk = {counts[0]}; theory gives Nk^4. " + HALVED,
    )
