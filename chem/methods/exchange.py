"""The Fock exchange energy, E = −Nk⁻² Σ ⟨i k, j k'|j k', i k⟩, over all occupied bands."""

import numpy as np

from chem import cache
from chem.methods import convolved
from chem.methods.reference import Calculation
from chem.methods.result import Parts
from chem.orbitals import Pair
from chem.systems.base import Solved
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread


def exchange_energy(job: Calculation) -> Parts:
    """With k on the mesh of the holes and k' on the other; they differ if the sum is staggered."""
    first, second = job.holes, job.particles

    def orbitals() -> tuple[Solved, Pair]:
        solved = job.system.solved(first, second)
        return solved, (solved.occupied(first, core=True), solved.occupied(second, core=True))

    key = {"system": job.system.fingerprint, "meshes": [first, second]}
    plain = cache.cached("exchange", key, lambda: _plain_sum(*orbitals(), job.executor))
    total, transfers = plain["sum"], first.transfers_to(second)
    for momenta, weights in job.correction.kernel(job.system, transfers).values():
        system, pair = orbitals()
        total += (abs(system.densities(pair, momenta)) ** 2).sum(axis=(0, 1, 2)) @ weights
    shift = plain["bands"] * job.correction.exchange_shift(job.system, transfers)
    return Parts(0.0, float(shift - total / first.size**2))


def _plain_sum(system: Solved, pair: Pair, executor: Executor | None) -> dict[str, float]:
    """Σ |B|² over all pairs and transfers, which every Madelung setting shares."""
    first, second = (orbitals.mesh for orbitals in pair)
    bands = np.isfinite(pair[0].energies).sum() / first.size
    if (total := convolved.exchange_sum(system, pair)) is not None:
        return {"sum": total, "bands": bands}
    nodes, counts = system.irreducible_transfers(first, second, reversible=first == second)
    factors = system.factors(pair, precise=True)
    sums = spread(
        lambda q: np.linalg.norm(factors(q)[0]) ** 2,
        list(first.transfers_to(second).points[nodes]),
        executor,
        "Momentum transfers",
    )
    return {"sum": float(counts @ sums), "bands": bands}
