"""Time reversal, and the gauge ψ(−k) = ψ*(k) that it allows."""

from dataclasses import replace

import numpy as np
import scipy.linalg

from chem.orbitals import Orbitals
from quadsing.arrays import Array


def in_reversal_gauge(orbitals: Orbitals, noise: float) -> Orbitals | None:
    """The same bands in that gauge; None if they miss the symmetry by a tenth of `noise`."""
    if (opposites := orbitals.mesh.opposites) is None:
        return None
    levels, states = np.nan_to_num(orbitals.energies, posinf=0), orbitals.states.astype(complex)
    scale = abs(states).max()
    for k, opposite in enumerate(opposites):
        own, image = orbitals.states[k], orbitals.states[opposite].conj()
        mixing = image @ np.linalg.pinv(own)
        outside = abs(mixing @ own - image).max() / scale
        unlike = abs(mixing * (levels[opposite, :, None] - levels[k])).max()
        if not max(outside, unlike) < noise / 10:
            return None
        if k == opposite:
            states[k] = _square_root(mixing) @ own
        elif k > opposite:
            states[k] = image
    first = np.minimum(np.arange(len(states)), opposites)
    return replace(orbitals, energies=orbitals.energies[first], states=states)


def _square_root(unitary: Array) -> Array:
    """If ψ* = U ψ, then √U ψ is real. The branch cut keeps clear of the eigenvalues."""
    triangle, vectors = scipy.linalg.schur(unitary, output="complex")
    angles = np.sort(np.angle(triangle.diagonal()))
    gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
    turn = -np.exp(1j * (angles + gaps / 2)[gaps.argmax()])
    roots = np.sqrt(turn) * np.sqrt(triangle.diagonal() / turn)
    return np.asarray(vectors * roots @ vectors.conj().T)
