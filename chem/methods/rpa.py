"""The RPA energy by the adiabatic connection (Xing and Lin, *Staggered RPA*, Eq. 20).

    E = Nk⁻¹ Σ_q (1/2π) ∫_0^∞ [ln |det(1 + Π)| − Re tr Π] dω

Π(q, iω) keeps its resonant and antiresonant halves apart, so a twisted mesh, which lacks time
reversal, is right too.
"""

from functools import partial

import numpy as np
from scipy.special import ellipj, ellipk, ellipkm1

from chem.methods.channels import Channel, at_origin, channel_at, particle_hole_factors
from chem.methods.reference import Reference
from chem.methods.result import Parts
from chem.orbitals import Factors
from quadsing.arrays import Array, Reals
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread

#: The relative error of the frequency integral.
TOLERANCE = 1e-11


def rpa_energy(reference: Reference, executor: Executor | None = None) -> Parts:
    nodes, counts = reference.irreducible_transfers
    at_node = partial(_at_node, reference, particle_hole_factors(reference))
    energies = spread(at_node, nodes.tolist(), executor, "Momentum transfers")
    return Parts(float(counts @ energies / counts.sum()), 0.0)


def _at_node(reference: Reference, factors: Factors, node: int) -> float:
    channel = channel_at(reference, factors, node)
    limits, weights = at_origin(reference, channel) if node == 0 else ([], np.empty(0))
    energies = [channel_energy(each, reference.transfers.size) for each in limits or [channel]]
    return float(weights @ energies if limits else energies[0])


def channel_energy(channel: Channel, nk: int) -> float:
    gaps = np.concatenate([channel.left_gaps, channel.right_gaps])
    # No excitation of the interacting system lies above the largest gap plus the coupling's trace.
    coupling = 2 / nk * (np.linalg.norm(channel.left) ** 2 + np.linalg.norm(channel.right) ** 2)
    energy = 0.0
    for frequency, weight in zip(*frequencies(gaps.min(), gaps.max() + coupling), strict=True):
        response = (
            2
            / nk
            * (
                _resolvent(channel.left, channel.left_gaps - 1j * frequency)
                + _resolvent(channel.right.conj(), channel.right_gaps + 1j * frequency)
            )
        )
        log_determinant = np.linalg.slogdet(np.eye(len(response)) + response).logabsdet
        energy += weight * (log_determinant - response.trace().real)
    return energy / (2 * np.pi)


def _resolvent(factors: Array, poles: Array) -> Array:
    return np.asarray(factors.T @ (factors.conj() * (1 / poles)[:, None]))


def frequencies(lowest: float, highest: float) -> tuple[Reals, Reals]:
    """Nodes and weights on (0, ∞) for an even function singular on ±i [lowest, highest].

    The map ω = lowest · sc(u) makes the integrand periodic in the widest possible strip, so the
    midpoint rule converges geometrically (Hale, Higham and Trefethen, SIAM J. Numer. Anal. 46,
    2505).
    """
    highest = max(highest, 1.1 * lowest)
    ratio = (lowest / highest) ** 2
    period, strip = ellipkm1(ratio), ellipk(ratio)
    count = int(np.ceil(-np.log(TOLERANCE) * period / (4 * np.pi * strip)))
    step = period / (2 * count)
    sn, cn, dn, _ = ellipj((np.arange(count) + 0.5) * step, 1 - ratio)
    nodes, weights = lowest * sn / cn, lowest * dn / cn**2 * step
    # cn loses its digits in the upper half, which is the mirror image ω → lowest · highest / ω.
    mirrored = lowest * highest / nodes
    return np.append(nodes, mirrored), np.append(weights, weights * mirrored / nodes)
