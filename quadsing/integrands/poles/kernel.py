"""The periodic function with the pole 1/|x|² whose reciprocal is as smooth as can be."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.poles import polynomials

#: e^-_DEPTH is negligible.
_DEPTH = 32.0
#: In units of the cell's size. A wider Gaussian gains nothing; the narrow one needs 3^d images.
_WIDE, _NARROW = 1.0, 14.5


@dataclass(frozen=True, eq=False)
class Kernel:
    """g(x) = Σ_n exp(−|x + n|²) / |x + n|², split as Ewald would: near images, and a polynomial.

    If f is smooth but for a smooth function over |x|², then f / g is smooth. In a cube its Fourier
    coefficients fall by e^-π a step, since the complex poles of two images meet at a distance ½.
    """

    cell: Reals  # of volume 1
    images: Reals
    far: Reals

    @classmethod
    def of(cls, basis: Reals) -> "Kernel":
        d = len(basis)
        cell = basis / abs(np.linalg.det(basis)) ** (1 / d)
        dual = np.linalg.inv(cell).T
        reach = np.floor(0.5 + math.sqrt(_DEPTH / _NARROW) * np.linalg.norm(dual, axis=1))
        images = np.array(list(itertools.product(*(np.arange(-n, n + 1) for n in reach)))) @ cell
        # ∫ Σ_n exp(−t |x + n|²) dt between the two widths, by Poisson's formula. Any polynomial
        # would keep the pole, so its tail need only be small beside the accuracy of a table.
        degrees = np.ceil(math.sqrt(0.75 * _DEPTH * _NARROW) / np.pi * np.linalg.norm(cell, axis=1))
        lines = [np.fft.ifftshift(np.arange(-n, n + 1)) for n in degrees]
        steps = np.meshgrid(*lines, indexing="ij")
        squares = ((np.stack(steps, axis=-1) @ dual) ** 2).sum(-1)[..., None]
        nodes, weights = np.polynomial.legendre.leggauss(24)
        half = math.log(_NARROW / _WIDE) / 2
        t = _WIDE * np.exp(half * (1 + nodes))
        modes = np.exp(-(np.pi**2) * squares / t) @ (half * weights * t * (np.pi / t) ** (d / 2))
        values = np.fft.ifftn(modes, norm="forward").real
        far = polynomials.interpolant(values, [np.arange(n) / n for n in values.shape])
        return cls(cell, images, far)

    def __call__(self, x: Any, xp: Any = np) -> Any:
        """At points [..., axis] of the cell [−½, ½], by NumPy or by `jax.numpy`."""
        return self._near(x, xp) + polynomials.value(self.far, x, xp)

    def on_product(self, nodes: Sequence[Reals]) -> Reals:
        """The values [n_1, ..., n_d] on a product of nodes of that cell."""
        total, metric = polynomials.on_product(self.far, nodes), self.cell @ self.cell.T
        if np.count_nonzero(metric) > len(metric):
            x = np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1)
            return np.asarray(total + self._near(x, np))
        # In a rectangular cell the Gaussian is a product, which saves nearly all exponentials.
        axes = np.meshgrid(*nodes, indexing="ij", sparse=True)
        for image in self.images @ np.linalg.inv(self.cell):
            squares = [
                g * (x + n) ** 2 for g, x, n in zip(metric.diagonal(), axes, image, strict=True)
            ]
            total += math.prod(np.exp(-_NARROW * part) for part in squares) / sum(squares)
        return total

    def _near(self, x: Any, xp: Any) -> Any:
        y = x @ self.cell
        squares = sum((y[..., i, None] + self.images[:, i]) ** 2 for i in range(len(self.cell)))
        return (xp.exp(-_NARROW * squares) / squares).sum(-1)
