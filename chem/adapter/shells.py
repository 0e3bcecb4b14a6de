"""Shells of Gaussians, and how their functions mix under a rotation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from quadsing.arrays import Reals
from quadsing.errors import require


@dataclass(frozen=True)
class Shell:
    """Contractions Σ_i c_i r^l y_lm exp(−ζ_i r²) that share their exponents.

    `coefficients` has a row for each contraction, and includes the radial norms.
    """

    l: int
    exponents: tuple[float, ...]
    coefficients: tuple[tuple[float, ...], ...]
    cartesian: bool = False

    @property
    def size(self) -> int:
        """The number of functions."""
        angular = math.comb(self.l + 2, 2) if self.cartesian else 2 * self.l + 1
        return angular * len(self.coefficients)


def representation(shells: Sequence[Shell], rotation: Reals) -> Reals:
    """M[..., μ, ν] with χ(x @ rotation) = M χ(x), for the functions χ of `shells` at the origin."""
    blocks = {}
    for l in {shell.l for shell in shells}:
        points, fit = _samples(l, shells[0].cartesian)
        blocks[l] = (fit @ _angular(l, shells[0].cartesian, points @ rotation)).mT
    size, start = sum(shell.size for shell in shells), 0
    matrix = np.zeros((*rotation.shape[:-2], size, size))
    for block in (blocks[shell.l] for shell in shells for _ in shell.coefficients):
        span = slice(start, start := start + block.shape[-1])
        matrix[..., span, span] = block
    return matrix


@cache
def _samples(l: int, cartesian: bool) -> tuple[Reals, Reals]:
    """Directions on a spiral, and the matrix that expands values there in a shell's functions."""
    steps = np.arange(8 * (l + 1) ** 2) + 0.5
    z, angle = 1 - 2 * steps / len(steps), np.pi * (1 + np.sqrt(5)) * steps
    points = np.column_stack(
        [np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]
    )
    return points, np.asarray(np.linalg.pinv(_angular(l, cartesian, points)), dtype=float)


def _angular(l: int, cartesian: bool, points: Reals) -> Reals:
    """A shell's polynomials at `points`, in libcint's order: (point, function)."""
    powers = np.array([(x, y, l - x - y) for x in range(l, -1, -1) for y in range(l - x, -1, -1)])
    monomials: Reals = np.prod(points[..., None, :] ** powers, axis=-1)
    return monomials if cartesian else monomials @ require("pyscf.gto", "pyscf").cart2sph(l)
