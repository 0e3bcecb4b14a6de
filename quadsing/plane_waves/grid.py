"""Functions on a grid over one cell, and the Green's function 1/r of Laplace in plane waves."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.fft

from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap


@dataclass(frozen=True, eq=False)
class Grid:
    """A real-space grid over one cell, with as many plane waves as points.

    With `inversion`, every function has ψ(−r) = ψ*(r), so Fourier coefficients are real.
    """

    lattice: Reals
    shape: tuple[int, ...]
    inversion: bool = False

    @cached_property
    def size(self) -> int:
        return math.prod(self.shape)

    @cached_property
    def volume(self) -> float:
        return float(abs(np.linalg.det(self.lattice)))

    @cached_property
    def metric(self) -> Reals:
        """|Q|² = Q @ metric @ Q for fractional momenta Q."""
        return np.asarray(4 * np.pi**2 * np.linalg.inv(self.lattice @ self.lattice.T), dtype=float)

    @cached_property
    def points(self) -> Reals:
        """Fractional positions, [r, axis]."""
        return Mesh(self.shape).points

    def wave(self, k: Reals) -> Array:
        """exp(i k·r) for fractional k[..., axis], as [..., r]."""
        x, y, z = (
            np.exp(2j * np.pi * k[..., axis, None] * np.arange(n) / n)
            for axis, n in enumerate(self.shape)
        )
        plane = (y[..., :, None] * z[..., None, :]).reshape(*k.shape[:-1], 1, -1)
        return np.asarray(x[..., None] * plane).reshape(*k.shape[:-1], -1)

    def transform(self, values: Array) -> Array:
        """∫_cell f(r) exp(−i G·r) dr of periodic f[..., r], as [..., G]."""
        boxed = values.reshape(*values.shape[:-1], *self.shape)
        modes: Array = scipy.fft.fftn(boxed, axes=(-3, -2, -1)).reshape(values.shape)
        return np.asarray((modes.real if self.inversion else modes) * (self.volume / self.size))

    def green(self, q: Reals) -> Reals:
        """4π / (|Ω| |q + G|²) at the shortest alias of each G, and 0 at q + G = 0, as [..., G]."""
        x, y, z = (
            (q[..., axis, None, None, None] + g + n / 2) % n - n / 2
            for axis, (g, n) in enumerate(
                zip(np.indices(self.shape, sparse=True), self.shape, strict=True)
            )
        )
        m = self.metric
        squared = x * (m[0, 0] * x + 2 * m[0, 1] * y) + m[1, 1] * y * y
        squared = squared + z * (m[2, 2] * z + 2 * (m[0, 2] * x + m[1, 2] * y))
        squared[squared < ROUNDING**2 * m.trace()] = np.inf
        return np.reshape(4 * np.pi / self.volume / squared, (*q.shape[:-1], -1))

    def truncated_green(self, q: Reals, radius: float) -> Reals:
        """4π (1 − cos QR) / (|Ω| Q²): `green` with 1/r cut off at R. It is smooth at Q = 0.

        This is the kernel of Spencer and Alavi, Phys. Rev. B 77, 193110.
        """
        plain = self.green(q)
        with np.errstate(divide="ignore", invalid="ignore"):
            cut = 2 * plain * np.sin(radius * np.sqrt(np.pi / self.volume / plain)) ** 2
        return np.where(plain > 0, cut, 2 * np.pi * radius**2 / self.volume)

    def wave_vectors(self, q: Reals) -> Reals:
        """The Cartesian q + G of `green(q)`, [G, axis]."""
        fractional = wrap(self.points + q / self.shape) * self.shape
        return np.asarray(2 * np.pi * fractional @ np.linalg.inv(self.lattice).T, dtype=float)

    def no_finer(self, limit: Sequence[int] | None) -> "Grid":
        if limit is None:
            return self
        return replace(self, shape=tuple(np.minimum(self.shape, limit).tolist()))

    def factors(self, products: Array, q: Reals) -> Array:
        """B[..., G] = √green(q + G) ρ(q + G), from products ρ = ψ*_k ψ_k+q given as [..., r]."""
        modes = self.transform(products * self.wave(-q))
        modes *= np.sqrt(self.green(q))
        return modes
