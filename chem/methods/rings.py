"""Direct-ring CCD (Xing and Lin, *Staggered mesh method for RPA*, Eqs. 2 to 4 and 11).

In one channel, with ⟨ij|ab⟩ = L Rᵀ, the Riccati equation for t factors:

    t* = X Yᵀ / (ε_i + ε_j − ε_a − ε_b),    X = L + (2/Nk) t* R*,    Y = R + (2/Nk) t† L*.

So an amplitude is kept as its numerator, the channel (X, Y). That of MP2 is (L, R) itself.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from chem.methods.channels import Channel, Channels, all_channels, in_energy
from chem.methods.mp2 import pair_energy
from chem.methods.reference import SMALL_GAP, Calculation, Reference
from chem.methods.result import Parts
from quadsing.arrays import Array
from quadsing.contractions.iteration import fixed_point
from quadsing.runtime.threads import spread


def sosex_energy(job: Calculation, exchange: bool = True) -> Parts:
    """The RPA energy of the amplitude, and its second-order screened exchange."""
    reference, eris = job.reference, all_channels(job.reference, job.executor)
    numerators = eris.map(partial(ring_numerator, nk=job.holes.size), reference, job.executor)
    eris = in_energy(reference, eris)
    screened = pair_energy(reference, eris, numerators, job.executor).exchange if exchange else 0.0
    return Parts(ring_energy(reference, eris, numerators), screened)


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


def ring_energy(reference: Reference, integrals: Channels, numerators: Channels) -> float:
    """The RPA energy (Eq. 3), over the same transfers as the adiabatic connection takes."""

    def of(q: int) -> float:
        eri, numerator = integrals.members[q], numerators.members[q]
        amplitude = numerator.left @ numerator.right.T / numerator.denominators()
        return float(2 * np.vdot(amplitude @ eri.right.conj(), eri.left).real)

    (nodes, counts), nk = reference.irreducible_transfers, reference.transfers.size
    energies = np.array(spread(of, nodes.tolist()))
    if len(integrals.origin_weights):
        energies[0] = integrals.origin_weights @ [of(q) for q in range(nk, len(integrals.members))]
    return float(counts @ energies / nk**3)


def _bare(channel: Channel) -> Array:
    return np.stack([channel.left, channel.right])


def _screening(channel: Channel, conjugate: Array, nk: int) -> Array:
    sides = [conjugate @ channel.right.conj(), conjugate.T @ channel.left.conj()]
    return np.asarray(np.stack(sides) * (2 / nk))
