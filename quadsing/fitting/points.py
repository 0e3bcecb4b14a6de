"""Interpolation points for all products of a family of Bloch waves, in orbits of a space group.

They are the pivots of a Cholesky factorisation of the products' Gram matrix (Matthews, J. Chem.
Theory Comput. 16, 1382), taken an orbit at a time.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
import scipy.linalg
from scipy.spatial import KDTree

from quadsing.arrays import Array, Integers, Reals
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.plane_waves.grid import Grid

#: Candidates for each wave of the family.
_CANDIDATES = 100
_SAME = 1e-9
#: A candidate this near a mirror or an axis moves onto it, in units of the waves' own spacing.
_SNAP = 0.1


class Family(Protocol):
    """Bloch sums of real functions, whose span at each k a space group carries along."""

    @property
    def motions(self) -> "Motions": ...
    @property
    def grid(self) -> Grid: ...

    def at(self, k: Reals, points: Reals) -> Array:
        """The values [k, n, point], at fractional k and fractional points."""

    def on_grid(self, k: Reals) -> Array:
        """The same at the points of `grid`."""


@dataclass(frozen=True, eq=False)
class Motions:
    """A space group: x → x @ matrices[g] + shifts[g] on fractional points."""

    matrices: Integers
    shifts: Reals

    def images(self, points: Reals) -> Reals:
        """[g, point, axis]."""
        return np.asarray(points @ self.matrices + self.shifts[:, None])

    def orbit(self, point: Reals) -> Reals:
        images = wrap(self.images(point[None])[:, 0])
        same = abs(wrap(images[:, None] - images)).max(axis=2) < _SAME
        return np.asarray(images[same.argmax(axis=1) == np.arange(len(images))])

    def snapped(self, points: Reals, lattice: Reals, reach: float) -> Reals:
        """Each point moved onto the axes and mirrors within `reach`, where its orbit is smaller."""
        for _ in range(3):
            moves = wrap(self.images(points) - points)
            near = np.linalg.norm(moves @ lattice, axis=2, keepdims=True) < 2 * reach
            points = points + (moves * near).sum(axis=0) / near.sum(axis=0)
        moves = np.linalg.norm(wrap(self.images(points) - points) @ lattice, axis=2)
        return np.asarray(points[((moves < _SAME / 100) | (moves > reach)).all(axis=0)])

    def permutation(self, g: int, points: Reals) -> tuple[Integers, Reals]:
        """π and L with g(x_I) = x_π(I) + L_I, for points that are whole orbits."""
        images = points @ self.matrices[g] + self.shifts[g]
        order = KDTree(_on_torus(points)).query(_on_torus(images))[1]
        return order, np.rint(images - points[order])


def choose_points(family: Family, mesh: Mesh, residual: float) -> Reals:
    """Fractional points that leave the share `residual` of the squared products on `mesh`."""
    nodes, counts = mesh.orbits([-np.eye(3)])
    k, weights = mesh.points[nodes], counts / mesh.size
    candidates, volumes = _candidates(family, k)

    def gram(left: Array, right: Array) -> Reals:
        total = np.zeros((left.shape[-1], right.shape[-1]))
        for weight, first, second in zip(weights, left, right, strict=True):
            sums = first.conj().T @ second
            total += weight * (sums.real**2 + sums.imag**2)
        return total

    values = family.at(k, candidates)
    left = weights @ (abs(values) ** 2).sum(axis=1) ** 2
    goal, floor = residual * volumes @ left, 1e-14 * left.max()
    points, chosen = np.empty((0, 3)), values[..., :0]
    lower, rows = np.empty((0, 0)), np.empty((0, len(candidates)))
    while volumes @ left > goal and left.max() > 100 * floor:
        best = left.argmax()
        orbit = family.motions.orbit(candidates[best])
        new = values[..., [best]] if len(orbit) == 1 else family.at(k, orbit)
        orbit = candidates[[best]] if len(orbit) == 1 else orbit
        known = scipy.linalg.solve_triangular(lower, gram(chosen, new), lower=True).T
        corner = np.linalg.cholesky(gram(new, new) - known @ known.T + floor * np.eye(len(orbit)))
        added = scipy.linalg.solve_triangular(corner, gram(new, values) - known @ rows, lower=True)
        lower = np.block([[lower, np.zeros(known.T.shape)], [known, corner]])
        rows, left = np.vstack([rows, added]), left - (added**2).sum(axis=0)
        points, chosen = np.vstack([points, orbit]), np.concatenate([chosen, new], axis=2)
    return points


def _candidates(family: Family, k: Reals) -> tuple[Reals, Reals]:
    """Points drawn where the waves are large, and the volume that each stands for."""
    grid, waves = family.grid, family.on_grid(k[-1:])[0]
    density = np.sqrt((abs(waves) ** 2).sum(axis=0))
    density /= density.sum()
    random = np.random.default_rng(0)
    drawn = random.choice(grid.size, max(_CANDIDATES * len(waves), 1000), p=density)
    points = wrap(grid.points[drawn] + (random.random((len(drawn), 3)) - 0.5) / grid.shape)
    reach = _SNAP * (1 / density.max() * grid.volume / grid.size / len(waves)) ** (1 / 3)
    points = family.motions.snapped(points, grid.lattice, reach)
    nearest = Mesh(grid.shape).number(np.rint(points * grid.shape).astype(np.intp))
    return points, 1 / np.maximum(density[nearest], density[drawn].min())


def _on_torus(points: Reals) -> Reals:
    return np.hstack([np.cos(2 * np.pi * points), np.sin(2 * np.pi * points)])
