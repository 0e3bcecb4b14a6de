"""The RPA energy by the adiabatic connection (Xing and Lin, *Staggered RPA*, Eq. 20).

    E = Nk⁻¹ Σ_q (1/2π) ∫_0^∞ [ln |det(1 + Π)| − Re tr Π] dω

Π(q, iω) keeps its resonant and antiresonant halves apart, so a twisted mesh, which lacks time
reversal, is right too.
"""

from functools import partial

import numpy as np

from chem.methods import convolved
from chem.methods.channels import Channel, at_origin, channel_at, particle_hole_factors
from chem.methods.reference import Calculation, Reference
from chem.methods.result import Parts
from chem.methods.rings import sosex_energy
from chem.orbitals import Factors
from quadsing.arrays import Array
from quadsing.rules.half_line import half_line_rule
from quadsing.runtime.threads import spread


def rpa_energy(job: Calculation) -> Parts:
    if convolved.applies(job):
        return Parts(convolved.rings(job)["all"], 0.0)
    reference, executor = job.reference, job.executor
    if job.correction.energy_kernel(reference.system, reference.transfers):
        return sosex_energy(job, exchange=False)  # Π has no place for two different kernels.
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
    for frequency, weight in zip(*half_line_rule(gaps.min(), gaps.max() + coupling), strict=True):
        resonant = _resolvent(channel.left, channel.left_gaps - 1j * frequency)
        antiresonant = _resolvent(channel.right.conj(), channel.right_gaps + 1j * frequency)
        response = 2 / nk * (resonant + antiresonant)
        log_determinant = np.linalg.slogdet(np.eye(len(response)) + response).logabsdet
        energy += weight * (log_determinant - response.trace().real)
    return energy / (2 * np.pi)


def _resolvent(factors: Array, poles: Array) -> Array:
    return np.asarray(factors.T @ (factors.conj() * (1 / poles)[:, None]))
