"""MP2, and the energy of any amplitude whose numerator factors as an ERI does.

    E = Nk⁻³ Σ ⟨ij|ab⟩ (2 t_ij^ab − t_ij^ba)    (Xing, Li and Lin, *Staggered mesh method*, Eq. 2)

The exchange part joins two transfers, so the sum streams over blocks of k_i and holds a few Nk²
numbers at a time.
"""

from functools import partial

import numpy as np

from chem.methods import convolved
from chem.methods.channels import Channels, all_channels, in_energy
from chem.methods.reference import Calculation, Reference
from chem.methods.result import Parts
from quadsing.arrays import Array, Integers, Reals
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread

#: The number of amplitudes that one block of k_i may hold.
BLOCK = 2**24
#: A smaller sum is split too, for the threads, if each block has so many.
_WORTH_A_BLOCK = 2**19


def mp2_energy(job: Calculation) -> Parts:
    """t* = ⟨ij|ab⟩ / (ε_i + ε_j − ε_a − ε_b)."""
    if convolved.applies(job):
        return Parts(convolved.rings(job)["second"], convolved.crossed(job))
    eris = all_channels(job.reference, job.executor)
    return pair_energy(job.reference, in_energy(job.reference, eris), eris, job.executor)


def opposite_spin_energy(job: Calculation) -> Parts:
    """The pairs of unlike spin: half of the direct part, and no exchange. It is not scaled."""
    direct = convolved.rings(job)["second"] if convolved.applies(job) else mp2_energy(job).direct
    return Parts(direct / 2, 0.0)


def pair_energy(
    reference: Reference,
    integrals: Channels,
    numerators: Channels,
    executor: Executor | None = None,
) -> Parts:
    """The energy of t* = `numerators` / denominators."""
    holes = reference.occupied.mesh.orbits(reference.symmetries)
    return Parts(*by_transfer(reference, integrals, numerators, holes, executor).mean(1).tolist())


def by_transfer(
    reference: Reference,
    integrals: Channels,
    numerators: Channels,
    orbits: tuple[Integers, Integers] | None = None,
    executor: Executor | None = None,
) -> Reals:
    """The direct and exchange parts [part, q], from all k_i or from one of each of `orbits`."""
    holes, counts = orbits or reference.occupied.mesh.orbits([])
    nk = reference.transfers.size
    per_hole = len(integrals.members) * len(integrals.members[0].left) ** 2 // nk
    total = len(holes) * per_hole
    blocks = np.array_split(
        np.stack([holes, counts], axis=1),
        min(len(holes), max(1 + total // BLOCK, min(total // _WORTH_A_BLOCK, 4))),
    )
    block_sum = partial(_block_sum, reference, integrals, numerators)
    return np.asarray(sum(spread(block_sum, blocks, executor, "Pair energies")) / nk**2)


def _block_sum(
    reference: Reference, integrals: Channels, numerators: Channels, block: Integers
) -> Reals:
    mesh, weights = reference.transfers, integrals.origin_weights
    nk, bands = mesh.size, (reference.occupied.count, reference.virtual.count)
    eri, amplitude = _rows(integrals, numerators, block[:, 0], bands[0] * bands[1])
    eri, amplitude = (x.reshape(len(block), -1, *bands, nk, *bands) for x in (eri, amplitude))
    total = np.zeros((2, nk))
    for (ki, count), v, t in zip(block, eri, amplitude, strict=True):  # both [q, i, a, kj, j, b]
        direct = np.einsum("qx,qx->q", v.reshape(len(v), -1), t.reshape(len(t), -1)).real
        if len(weights):
            direct[0] = weights @ direct[nk:]
            v[0], t[0] = np.tensordot(weights, v[nk:], 1), np.tensordot(weights, t[nk:], 1)
        # Swapping a and b turns the transfer q into k_j − k_i − q.
        swapped = mesh.sums[mesh.sums[reference.opposite, mesh.negatives[ki]]]
        crossed = t[swapped, :, :, np.arange(nk)]
        exchange = np.einsum("qiakjb,qkibja->q", v[:nk], crossed).real
        total += count * np.stack([2 * direct[:nk], -exchange])
    return total


def _rows(
    integrals: Channels, numerators: Channels, holes: Integers, width: int
) -> tuple[Array, Array]:
    """ERIs and amplitudes for some k_i, as [k_i, q, (i a), (k_j j b)]."""
    rows = (holes[:, None] * width + np.arange(width)).ravel()
    shape = (len(holes), len(integrals.members), width, len(integrals.members[0].right))
    everything = integrals.members + numerators.members
    kind = np.result_type(*{channel.left.dtype for channel in everything})
    eri, amplitude = np.empty(shape, kind), np.empty(shape, kind)
    for q, channel in enumerate(integrals.members):
        matrix = channel.left[rows] @ channel.right.T
        eri[:, q] = matrix.reshape(len(holes), width, -1)
        if numerators is not integrals:
            matrix = numerators.members[q].left[rows] @ numerators.members[q].right.T
        amplitude[:, q] = (matrix.conj() * (1 / channel.denominators(rows))).reshape(
            shape[0], width, -1
        )
    return eri, amplitude
