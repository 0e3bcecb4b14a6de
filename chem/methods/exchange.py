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
    key = {"system": system.fingerprint, "meshes": [first, second]}
    system = system.solved(first, second)
    pair = system.occupied(first, core=True), system.occupied(second, core=True)
    transfers = first.transfers_to(second)
    total = store.cached("exchange sum", key, lambda: {"sum": _sum(system, pair, executor)})["sum"]
    if options.correction == "zeta":
        for momenta, weights in zeta_kernel(system, transfers).groups.values():
            total += (abs(system.densities(pair, momenta)) ** 2).sum(axis=(0, 1, 2)) @ weights
    energy = -total / first.size**2
    if options.madelung != "none":
        bands = np.isfinite(pair[0].energies).sum() / first.size
        energy += bands * madelung(system.lattice, transfers.shape, transfers.shift)
    return Parts(0.0, float(energy))


def _sum(system: System, pair: Pair, executor: Executor | None) -> float:
    """Σ |B|² over all pairs and transfers, which every Madelung setting shares."""
    first, second = (orbitals.mesh for orbitals in pair)
    transfers, factors = first.transfers_to(second), system.factors(pair)
    signs = (1, -1) if first == second else (1,)
    nodes, counts = transfers.orbits(
        sign * operation for operation in system.symmetries_of(first, second) for sign in signs
    )
    sums = spread(
        lambda q: np.linalg.norm(factors(q)[0]) ** 2,
        list(transfers.points[nodes]),
        executor,
        "Momentum transfers",
    )
    return float(counts @ sums)
