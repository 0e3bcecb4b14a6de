"""The Fock exchange energy, E = −Nk⁻² Σ ⟨i k, j k'|j k', i k⟩, over all occupied bands."""

import numpy as np

from chem.corrections.kernel import zeta_kernel
from chem.methods.options import Options
from chem.methods.result import Parts
from chem.orbitals import Pair
from chem.systems.base import System
from quadsing.lattices.madelung import madelung
from quadsing.lattices.mesh import Mesh
from quadsing.runtime import store
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread


def exchange_energy(
    system: System, first: Mesh, second: Mesh, options: Options, executor: Executor | None = None
) -> Parts:
    """With k on the mesh `first` and k' on `second`; they differ if the sum is staggered."""

    def orbitals() -> tuple[System, Pair]:
        solved = system.solved(first, second)
        return solved, (solved.occupied(first, core=True), solved.occupied(second, core=True))

    key = {"system": system.fingerprint, "meshes": [first, second]}
    plain = store.cached("exchange", key, lambda: _plain_sum(*orbitals(), executor))
    total, transfers = plain["sum"], first.transfers_to(second)
    if options.correction == "zeta":
        total += _zeta_terms(*orbitals(), transfers)
    energy = -total / first.size**2
    if options.madelung != "none":
        energy += plain["bands"] * madelung(system.lattice, transfers.shape, transfers.shift)
    return Parts(0.0, float(energy))


def _plain_sum(system: System, pair: Pair, executor: Executor | None) -> dict[str, float]:
    """Σ |B|² over all pairs and transfers, which every Madelung setting shares."""
    first, second = (orbitals.mesh for orbitals in pair)
    nodes, counts = system.irreducible_transfers(first, second, reversible=first == second)
    factors = system.factors(pair, precise=True)
    sums = spread(
        lambda q: np.linalg.norm(factors(q)[0]) ** 2,
        list(first.transfers_to(second).points[nodes]),
        executor,
        "Momentum transfers",
    )
    return {"sum": float(counts @ sums), "bands": np.isfinite(pair[0].energies).sum() / first.size}


def _zeta_terms(system: System, pair: Pair, transfers: Mesh) -> float:
    return sum(
        float((abs(system.densities(pair, momenta)) ** 2).sum(axis=(0, 1, 2)) @ weights)
        for momenta, weights in zeta_kernel(system, transfers).groups.values()
    )
