"""The gauge ψ(−k) = ψ*(k), in which the channel −Q of every tensor is the conjugate of Q."""

from dataclasses import replace

import numpy as np
import scipy.linalg

from chem.methods.reference import Reference
from chem.orbitals import Orbitals
from quadsing.arrays import Array


def in_reversal_gauge(reference: Reference) -> Reference | None:
    """The same determinant in that gauge. None if it lacks the symmetry, or has real ERIs."""
    if reference.system.inversion or any(reference.occupied.mesh.shift):
        return None
    tolerance = reference.system.noise / 10
    occupied, virtual = (_regauged(o, tolerance) for o in (reference.occupied, reference.virtual))
    if occupied is None or virtual is None:
        return None
    return replace(reference, occupied=occupied, virtual=virtual)


def _regauged(orbitals: Orbitals, tolerance: float) -> Orbitals | None:
    energies, states = orbitals.energies, orbitals.states.astype(complex)
    for k, opposite in enumerate(orbitals.mesh.negatives):
        own, image = orbitals.states[k], orbitals.states[opposite].conj()
        mixing = image @ np.linalg.pinv(own)
        outside = abs(mixing @ own - image).max() > tolerance * abs(image).max()
        if outside or abs(mixing * (energies[opposite, :, None] - energies[k])).max() > tolerance:
            return None
        if k == opposite:
            states[k] = _square_root(mixing) @ own
        elif k > opposite:
            states[k] = image
    first = np.minimum(np.arange(len(energies)), orbitals.mesh.negatives)
    return replace(orbitals, energies=energies[first], states=states)


def _square_root(unitary: Array) -> Array:
    """If ψ* = U ψ, then √U ψ is real. The branch cut keeps clear of the eigenvalues."""
    triangle, vectors = scipy.linalg.schur(unitary, output="complex")
    angles = np.sort(np.angle(triangle.diagonal()))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    turn = -np.exp(1j * (angles + gaps / 2)[gaps.argmax()])
    roots = np.sqrt(turn) * np.sqrt(triangle.diagonal() / turn)
    return np.asarray(vectors * roots @ vectors.conj().T)
