"""The two rapidly converging sums into which Crandall's method splits a lattice sum.

Write |z|^−s = π^(s/2) / Γ(s/2) ∫ t^(s/2−1) exp(−π t z²) dt. The part t > 1 is summed over the
lattice, and the part t < 1 over its dual by Poisson's formula (Crandall, Unified algorithms for
polylogarithm, L-series, and zeta variants).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import lapack

from quadsing.arrays import Array, Reals
from quadsing.lattices.basis import enclosing_box, reduction
from quadsing.lattices.mesh import Mesh, wrap

_WIDEST = 1e3  # the largest factor by which a wider Gaussian may lengthen the direct sum


@dataclass(frozen=True)
class Splitting:
    """The points of both sums, without their origins, in multiples of the length `unit`."""

    unit: float
    volume: float
    punctured: bool
    points: Reals  #: z, [point, axis]
    waves: Reals  #: one dual vector k of each pair ±k, or with a twist y all k − y, [wave, axis]
    phases: Reals  #: 2π k·z, which is the same for all z modulo 2π, [wave]
    twist: Reals | None = None  #: y, if each term has the factor e^(2πi y·z)
    #: The factor on the term k = y of the dual sum; 0 if y is no dual vector.
    mean_factor: complex = 1.0

    @classmethod
    def of(
        cls,
        basis: Reals,
        shift: ArrayLike,
        degree: float,
        wide: bool = False,
        phase: Reals | None = None,
    ) -> "Splitting":
        """Enough points for summands that grow like |z|^degree before they are damped.

        A convergent sum whose points are all far from the origin is small, and would be lost in
        cancellation between the two parts. `wide` stretches the Gaussian to the nearest point.
        `phase` is the twist in the basis dual to `basis`.
        """
        dim = len(basis)
        steps = wrap(Mesh((1,) * dim, shift).shift)
        reduced = reduction(basis) @ basis
        factors, _, inverse, _ = lapack.dgesv(reduced, np.eye(dim))
        offset = wrap(steps @ np.rint(basis @ inverse))
        volume = abs(math.prod(factors.diagonal().tolist()))
        unit = volume ** (1 / dim)
        if wide:
            unit = min(max(unit, math.hypot(*offset @ reduced)), unit * _WIDEST ** (1 / dim))
        cell, dual = reduced / unit, inverse.T * unit
        radius = math.sqrt((38 + 1.6 * degree) / math.pi)

        points = _inside((enclosing_box(dual, radius, -offset) + offset) @ cell, radius)
        volume, punctured = volume / unit**dim, not np.count_nonzero(steps)
        if phase is not None:
            turns = np.rint(reduced @ np.linalg.inv(basis)) @ phase
            excess = wrap(turns) * bool(np.any(Mesh((1,) * dim, phase).shift))
            box = enclosing_box(cell, radius, excess)
            lengths = squares((box - excess) @ dual)
            box = box[(lengths > 0) & (lengths <= radius**2)]
            whole = np.rint(turns - excess)
            factor = 0.0 if excess.any() else complex(np.exp(2j * np.pi * whole @ offset))
            waves, phases = (box - excess) @ dual, 2 * np.pi * (box + whole) @ offset
            return cls(unit, volume, punctured, points, waves, phases, turns @ dual, factor)
        box = enclosing_box(cell, radius, np.zeros(dim))
        waves = _inside(box[len(box) // 2 + 1 :] @ dual, radius)
        phases = waves @ (2 * np.pi * offset @ cell)
        return cls(unit, volume, punctured, points, waves, phases)

    def wave_factors(self) -> Array:
        """(−i)^n e^(2πi k·z) / volume, summed over ±k with the sign (−1)^n, as [n mod 4, wave]."""
        if self.twist is not None:
            return np.outer([1, -1j, -1, 1j], np.exp(1j * self.phases) / self.volume)
        cos, sin = np.cos(self.phases), np.sin(self.phases)
        # At a half step the sine is exactly zero, and with it every odd sum.
        sin[abs(sin) < 3e-14] = 0.0
        factors: Reals = np.array([cos, sin, -cos, -sin]) * (2 / self.volume)
        return factors


def squares(vectors: Reals) -> Reals:
    """The squared lengths of vectors [..., axis]."""
    lengths: Reals = np.einsum("...i,...i->...", vectors, vectors)
    return lengths


def _inside(vectors: Reals, radius: float) -> Reals:
    lengths = squares(vectors)
    return vectors.compress((lengths > 0) & (lengths <= radius**2), axis=0)
