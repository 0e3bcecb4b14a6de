"""MP2, RPA and exchange on interpolated integrals, where sums over k are convolutions."""

from dataclasses import replace

import numpy as np

from chem import cache
from chem.corrections.zeta import Zeta
from chem.methods.reference import Calculation, Reference
from chem.orbitals import Pair
from chem.systems.base import Solved
from quadsing.fitting.crossed import crossed_sum
from quadsing.fitting.pairs import Levels, Limits, Pairs
from quadsing.fitting.rings import ring_sums
from quadsing.rules.half_line import half_line_rule

#: The degree in q̂ of the heads. It is RPA's, so that MP2 can share its rings.
_DEGREE = 8


def applies(job: Calculation) -> bool:
    """Whether the integrals are interpolated, and the energy has the amplitudes' kernel."""
    transfers = job.holes.transfers_to(job.particles)
    return bool(job.system.fitter) and not job.correction.energy_kernel(job.system, transfers)


def rings(job: Calculation) -> dict[str, float]:
    """The direct part of MP2, as "second", and RPA, as "all". One pass gives both.

        E = Nk⁻¹ Σ_q (1/2π) ∫_0^∞ [ln |det(1 + Π)| − Re tr Π] dω,

    whose term of second order is −½ Re tr Π².
    """
    correction = replace(job.correction, in_eris=0.0, in_exchange=0.0)
    if isinstance(correction, Zeta):
        correction = replace(correction, degree=_DEGREE)

    def compute() -> dict[str, float]:
        reference = replace(job, correction=correction).reference
        pairs, accuracy = _pairs(reference), _relative_tolerance(reference)
        lowest, highest = pairs.gap_range
        # Coupling pushes the excitations above the largest gap, but nowhere near twice as far.
        frequencies, weights = half_line_rule(lowest, 2 * highest, accuracy / 30)
        nodes, counts = reference.irreducible_transfers
        transfers = reference.transfers.points[nodes]
        sums = ring_sums(pairs, transfers, frequencies, accuracy, job.executor)
        second, every = counts @ (weights @ sums) / (2 * np.pi * counts.sum())
        return {"second": float(second), "all": float(every)}

    choices = {"rings": [type(correction).__name__, correction], "on": [job.holes, job.particles]}
    return cache.cached("energy", {"system": job.system.fingerprint, **choices}, compute)


def crossed(job: Calculation) -> float:
    """The exchange part of MP2."""
    reference = job.reference
    accuracy = _relative_tolerance(reference)
    return crossed_sum(_pairs(reference), reference.symmetries, accuracy, job.executor)


def exchange_sum(system: Solved, pair: Pair) -> float | None:
    """Σ |B|² over all pairs and transfers; None unless the integrals are interpolated."""
    if (fitted := system.fitted(*pair)) is None:
        return None
    sides = zip(pair, (fitted.lower, fitted.upper), strict=True)
    lower, upper = (Levels(each.mesh, np.zeros(each.energies.shape), x) for each, x in sides)
    return Pairs(fitted.fit, lower, upper).norm()


def _pairs(reference: Reference) -> Pairs:
    occupied, virtual, heads = reference.occupied, reference.virtual, reference.heads
    fitted = reference.system.fitted(occupied, virtual)
    assert fitted is not None
    return Pairs(
        fitted.fit,
        Levels(occupied.mesh, occupied.energies, fitted.lower),
        Levels(virtual.mesh, virtual.energies, fitted.upper),
        Limits(heads.columns, heads.weights) if heads else None,
    )


def _relative_tolerance(reference: Reference) -> float:
    """A band's correlation energy is below 0.1 Hartree, so this keeps to a tenth of the fit's."""
    assert reference.system.fitter is not None
    return reference.system.fitter.tolerance / reference.occupied.count
