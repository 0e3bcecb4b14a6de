"""Direct-ring CCD (Xing and Lin, *Staggered mesh method for RPA*, Eqs. 2 to 4 and 11).

In one channel, with ⟨ij|ab⟩ = L Rᵀ, the Riccati equation for t factors:

    t* = X Yᵀ / (ε_i + ε_j − ε_a − ε_b),    X = L + (2/Nk) t* R*,    Y = R + (2/Nk) t† L*.

So an amplitude is kept as its numerator, the channel (X, Y). That of MP2 is (L, R) itself.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from chem.methods.channels import Channel, Channels, all_channels, in_energy
from chem.methods.reference import SMALL_GAP, Calculation, Reference
from chem.methods.result import Parts
from quadsing.arrays import Array, Integers, Reals
from quadsing.contractions.iteration import fixed_point
from quadsing.runtime.threads import spread


def sosex_energy(job: Calculation, exchange: bool = True) -> Parts:
    """The RPA energy of the amplitude (Eq. 3), and its second-order screened exchange.

    Both are sums over the amplitude's transfer, so it is solved for at one q of each star.
    """
    reference, eris = job.reference, all_channels(job.reference, job.executor)
    nk, integrals = reference.transfers.size, in_energy(reference, eris)
    group = [sign * s for s in reference.symmetries for sign in (1, -1)]
    members = _weighted(eris, *reference.transfers.orbits(group))
    channels = [eris.members[member] for member, _, _ in members]
    numerators = spread(partial(ring_numerator, nk=nk), channels, job.executor, "Ring amplitudes")

    def parts(n: int) -> Reals:
        (member, q, weight), numerator = members[n], numerators[n]
        eri = integrals.members[member]
        conjugate = numerator.left @ numerator.right.T / numerator.denominators()
        direct = 2 * np.vdot(conjugate @ eri.right.conj(), eri.left).real
        screened = -_crossed(reference, integrals, conjugate, q) if exchange else 0.0
        return np.array([weight * direct, weight * screened])

    return Parts(*(np.sum(spread(parts, range(len(members))), axis=0) / nk**3).tolist())


def ring_numerator(channel: Channel, nk: int) -> Channel:
    """The numerator of the converged amplitude."""
    bare, inverse = _bare(channel), 1 / channel.denominators()

    def update(sides: Array) -> Array:
        return bare + _screening(channel, sides[0] @ sides[1].T * inverse, nk)

    left, right = fixed_point(update, bare, "direct-ring amplitudes", SMALL_GAP)
    return replace(channel, left=left, right=right)


def ring_numerator_of_order(channel: Channel, nk: int, order: int) -> Channel:
    """The numerator of the part of the amplitude that holds exactly `order` ERIs."""
    series = [_bare(channel)]
    while True:
        left = np.hstack([sides[0] for sides in series])
        right = np.hstack([sides[1] for sides in reversed(series)])
        if len(series) == order:
            return replace(channel, left=left, right=right)
        series.append(_screening(channel, left @ right.T / channel.denominators(), nk))


def _weighted(
    channels: Channels, nodes: Integers, counts: Integers
) -> list[tuple[int, int, float]]:
    """The members that stand for these nodes, the first of which is 0: index, node and weight."""
    plain = [(q, q, float(n)) for q, n in zip(nodes.tolist(), counts, strict=True)]
    first = len(channels.members) - len(channels.origin_weights)
    limits = [(first + n, 0, float(weight)) for n, weight in enumerate(channels.origin_weights)]
    return limits + plain[1:] if limits else plain


def _crossed(reference: Reference, integrals: Channels, conjugate: Array, q: int) -> float:
    """Σ t_ij^ab ⟨ij|ba⟩ over the amplitudes of one transfer, given as t*[(k i a), (k' j b)]."""
    mesh, bands = reference.transfers, (reference.occupied.count, reference.virtual.count)
    ki, total = np.arange(mesh.size), 0.0
    blocks = conjugate.reshape(mesh.size, *bands, mesh.size, *bands)
    # Swapping a and b turns the transfer q into k_j − k_i − q.
    partners = np.argsort(mesh.sums[mesh.sums[reference.opposite[q], mesh.negatives]], axis=1)
    for member, swapped, weight in _weighted(integrals, ki, np.ones_like(ki)):
        eri, kj = integrals.members[member], partners[:, swapped]
        left, right = (x.reshape(mesh.size, -1, x.shape[-1]) for x in (eri.left, eri.right))
        crossed = (left @ right[kj].mT).reshape(mesh.size, *bands, *bands).swapaxes(2, 4)
        total += weight * np.vdot(blocks[ki, :, :, kj], crossed).real
    return float(total)


def _bare(channel: Channel) -> Array:
    return np.stack([channel.left, channel.right])


def _screening(channel: Channel, conjugate: Array, nk: int) -> Array:
    sides = [conjugate @ channel.right.conj(), conjugate.T @ channel.left.conj()]
    return np.asarray(np.stack(sides) * (2 / nk))
