"""Homogeneous terms under a Gaussian, summed over all cells: periodic, with a known integral."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from quadsing.arrays import Array, Reals
from quadsing.lattices.basis import enclosing_box, reduction
from quadsing.lattices.mesh import ROUNDING
from quadsing.lattices.sphere import Sphere

_TABLE = 2**22  # harmonics × images × points that are held at once


@dataclass(frozen=True, eq=False)
class DampedTerms:
    """h(x) = Σ_n Σ_j f_j(y) e^(−σy²) Σ_{k < K_j} (σy²)^k / k!, with y = (x − at + n) @ frame.

    K_j is the least count that makes h equal to Σ f_j below the degree `cutoff`. For one term it
    is 1, and h is the auxiliary function of Xing and Lin, Inverse volume scaling, Appendix B.
    It takes NumPy and JAX arrays alike. At x = at the image n = 0 is left out.
    """

    at: tuple[float, ...]
    frame: Reals
    sphere: Sphere
    degrees: Reals
    coefficients: Array
    cutoff: float
    damping: float

    @property
    def integral(self) -> complex:
        """The mean over the cell. Only the constant harmonic contributes."""
        dim, half = len(self.at), (len(self.at) + self.degrees) / 2
        area = 2 * math.pi ** (dim / 2) / math.gamma(dim / 2)
        radial = special.poch(self._counts, half) / (2 * half * self.damping**half)
        total = area * (self.coefficients[:, 0] @ radial) / abs(np.linalg.det(self.frame))
        mean: complex = total.item()
        return mean

    def __call__(self, x: Any) -> Any:
        points = x.reshape(-1, len(self.at))
        block = max(_TABLE // (len(self._cells[2]) * len(self.sphere.degrees)), 1)
        starts = range(0, max(len(points), 1), block)
        values = x.__array_namespace__().concat(
            [self._all_images(points[i : i + block]) for i in starts]
        )
        return values.reshape(x.shape[:-1])

    def _all_images(self, points: Any) -> Any:
        inverse, cell, images = self._cells
        reduced = (points - np.array(self.at)) @ inverse
        vectors = ((reduced - reduced.round())[:, None] + images) @ cell
        return self._single(vectors.reshape(-1, len(cell))).reshape(-1, len(images)).sum(axis=1)

    def _single(self, y: Any) -> Any:
        """One image, at vectors [point, axis]."""
        xp = y.__array_namespace__()
        squares = (y * y).sum(axis=1)
        away = squares > (ROUNDING * abs(self.frame).max()) ** 2
        squares = xp.where(away, squares, 1.0)
        angular = xp.matmul(self.coefficients, self.sphere.harmonics(y / xp.sqrt(squares)[:, None]))
        t = self.damping * squares
        total = sum(
            angular[j]
            * squares ** (degree / 2)
            * sum(t**k / math.factorial(k) for k in range(count))
            for j, (degree, count) in enumerate(zip(self.degrees, self._counts, strict=True))
        )
        return xp.where(away, total * xp.exp(-t), 0.0)

    @cached_property
    def _counts(self) -> list[int]:
        return [math.ceil((self.cutoff - degree) / 2 - 1e-9) for degree in self.degrees]

    @cached_property
    def _cells(self) -> tuple[Reals, Reals, Reals]:
        """The map to reduced coordinates, the reduced cell, and the images within reach of it."""
        change = reduction(self.frame)
        cell = change @ self.frame
        dual = np.linalg.inv(cell).T
        reach = math.sqrt((36 + 2 * max(self.cutoff - self.degrees[0] - 2, 0)) / self.damping)
        widths = reach * np.linalg.norm(dual, axis=1) + 0.5
        images = enclosing_box(np.diag(widths), 1.0, np.zeros(len(cell)))
        return np.rint(np.linalg.inv(change)), cell, images.astype(float)
