"""d[axis, k, i, a] = ∇_q ⟨u_ik|u_a,k+q⟩ along the fractional axes, with no further bands.

By perturbation theory in k, d = ⟨i|∂F − ε_i ∂S|a⟩ / (ε_a − ε_i) − 2πi ⟨i|x|a⟩.
Where combinations of the basis are dropped, F is projected on the rest, which turn with k.
"""

from collections.abc import Callable

import numpy as np

from chem.adapter.interpolation.fitter import Fitter
from chem.adapter.interpolation.functions import Functions
from chem.adapter.span import Span
from chem.orbitals import Orbitals
from quadsing.arrays import Array, Reals
from quadsing.contractions.iteration import fixed_point
from quadsing.fitting.operators import Crossed, local, potential_of
from quadsing.lattices.axes import sampled_axes

#: The fractional steps of a central and of a one-sided derivative in k.
_CENTRAL, _FORWARD = 1e-4, 1e-5
#: The attraction of a particle and a hole, as a share of the gap. It only speeds the iteration.
_ATTRACTION = 0.5
#: Symmetry can make all dipoles vanish. Added to them, this keeps a relative residual meaningful.
_OFFSET = 1e-2


def of_fixed_field(
    functions: Functions, span: Span, fock: Callable[[Reals], Array], bands: Orbitals
) -> Array:
    """For all bands of an operator F[k, μ, ν] that is known at any k."""
    steps = _CENTRAL * np.vstack([np.eye(3), -np.eye(3)])
    k = (bands.mesh.points + steps[:, None]).reshape(-1, 3)
    overlap = functions.overlap(k)
    kept = span.projector(overlap)
    both = np.stack([kept @ fock(k) @ kept, overlap])
    both = both.reshape(2, 2, 3, bands.mesh.size, *both.shape[2:])
    of_fock, of_overlap = (both[:, 0] - both[:, 1]) / (2 * _CENTRAL)
    return _perturbed(bands, functions, of_fock, of_overlap) - _position(bands, functions)


def self_consistent(fitter: Fitter, span: Span, exchange: Crossed, bands: Orbitals) -> Array:
    """For all bands of an SCF, along its sampled axes; zero along the others.

    Exchange is known on a whole mesh only, but at any twist. Twisting moves the occupied bands by
    their dipoles, so these solve a linear equation. Interpolating the operator between its nearest
    images instead would cost as much, and err by a tenth on 3³.
    """
    functions, axes, n = fitter.functions, sampled_axes(bands.mesh), fitter.cell.nelectron // 2
    filled, empty = bands.states[:, :n], bands.states[:, n:]
    k = bands.mesh.points + _FORWARD * np.vstack([np.zeros(3), np.eye(3)[axes]])[:, None]
    overlap = np.stack([*map(functions.overlap, k)])
    kept = span.projector(overlap)
    waves = kept.mT @ np.stack([functions.at(each, exchange.fit.points) for each in k])
    potential = 2 * potential_of(exchange.fit, filled @ waves[0])
    fock = kept @ functions.core.at(k) @ kept + np.stack([local(potential, each) for each in waves])
    fock[0] -= exchange.on_mesh(filled @ waves[0], waves[0])
    of_overlap, position = (overlap[1:] - overlap[0]) / _FORWARD, _position(bands, functions)[axes]
    normalised = filled - _FORWARD / 2 * (filled.conj() @ of_overlap @ filled.mT).mT @ filled
    gaps = bands.energies[:, None, n:] - bands.energies[:, :n, None]

    def update(raised: Array) -> Array:
        dipoles = raised - _OFFSET
        states = normalised - _FORWARD * (dipoles + position).conj() @ empty
        crossed = [exchange.on_mesh(c @ x, x) for c, x in zip(states, waves[1:], strict=True)]
        of_fock = (fock[1:] - crossed - fock[0]) / _FORWARD
        step = _perturbed(bands, functions, of_fock, of_overlap) - position - dipoles
        return np.asarray(raised + step / (1 - _ATTRACTION * gaps.min() / gaps))

    found = np.zeros((3, *gaps.shape), dtype=complex)
    found[axes] = -_OFFSET + fixed_point(
        update,
        found[axes] + _OFFSET,
        f"dipoles on {bands.mesh}",
        "The gap may be very small, or the basis so nearly dependent that `lindep` must be raised.",
        # They enter a correction of at most a few hundredths of a Hartree.
        tolerance=float(np.clip(30 * fitter.tolerance, 1e-4, 1e-2)),
    )
    return found


def _perturbed(bands: Orbitals, functions: Functions, of_fock: Array, of_overlap: Array) -> Array:
    n = functions.cell.nelectron // 2
    holes, particles = bands.states[:, :n].conj(), bands.states[:, n:].mT
    low, high = bands.energies[:, :n, None], bands.energies[:, None, n:]
    return np.asarray((holes @ of_fock - low * (holes @ of_overlap)) @ particles / (high - low))


def _position(bands: Orbitals, functions: Functions) -> Array:
    holes, particles = np.split(bands.states, [functions.cell.nelectron // 2], axis=1)
    position = functions.position(bands.mesh.points)
    return np.asarray(2j * np.pi * holes.conj() @ position @ particles.mT)
