"""Short-ranged operators at any k, from their values on a mesh.

A mesh gives O(I, J + L) only summed over the L of each class modulo its supercell. The sum is
assigned to the L at which the two sites are nearest, as in Wannier interpolation (Pizzi et al.,
J. Phys. Condens. Matter 32, 165902).
"""

from dataclasses import dataclass

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.convolution import transform
from quadsing.lattices.basis import reduction, shortest_distance
from quadsing.lattices.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Hoppings:
    """O_k[I, J] = Σ_L exp(2πi k·L) blocks[L, I, J], over integer vectors L."""

    vectors: Integers
    blocks: Array

    def at(self, k: Reals) -> Array:
        """O[..., I, J] at fractional points k[..., axis]."""
        return np.tensordot(np.exp(2j * np.pi * k @ self.vectors.T), self.blocks, 1)


class Images:
    """The cells L that can be nearest in their class, for some sites at fractional `positions`."""

    def __init__(self, lattice: Reals, shape: tuple[int, ...], positions: Reals) -> None:
        self.mesh, self.lattice, self.sites = Mesh(shape), lattice, positions @ lattice
        reach = np.linalg.norm(self.sites[:, None] - self.sites, axis=2).max() + 1e-6
        periods = reduction(np.array(shape)[:, None] * lattice) * shape
        first = self.mesh.indices - np.rint(self.mesh.indices @ np.linalg.inv(periods)) @ periods
        sides = 1 + np.ceil(reach * np.linalg.norm(np.linalg.inv(periods @ lattice), axis=0))
        box = Mesh((2 * sides + 1).astype(int).tolist()).indices - sides
        vectors = first[:, None] + box @ periods
        squares = ((vectors @ lattice) ** 2).sum(axis=2)
        best = vectors[np.arange(len(vectors)), squares.argmin(axis=1), None]
        # No offset within reach brings the others nearer than the shortest of their class.
        apart = np.linalg.norm((vectors - best) @ lattice, axis=2)
        kept = squares - squares.min(axis=1, keepdims=True) <= 2 * reach * apart
        self.vectors, self.classes = vectors[kept].astype(np.intp), np.nonzero(kept)[0]

    def hoppings(self, values: Array) -> Hoppings:
        """From O[k, I, J] on the unshifted mesh. Images that are equally near share their sum."""
        cells = self.vectors @ self.lattice
        along = 2 * cells @ self.sites.T
        squares = ((cells**2).sum(axis=1, keepdims=True) - along)[:, :, None] + along[:, None]
        starts = np.flatnonzero(np.diff(self.classes, prepend=-1))
        nearest = squares < (np.minimum.reduceat(squares, starts) + 1e-7)[self.classes]
        shares = nearest / np.add.reduceat(nearest, starts, dtype=int)[self.classes]
        sums = transform(values, self.mesh.shape, -1)[self.classes] / self.mesh.size
        used = nearest.any(axis=(1, 2))
        return Hoppings(self.vectors[used], (shares * sums)[used])


def spanning(lattice: Reals, length: float, factors: tuple[int, ...] = (1, 1, 1)) -> Mesh:
    """A small mesh, in multiples of `factors`, whose supercell has no period below `length`."""
    steps, trial = np.array(factors)[:, None] * lattice, length
    while True:
        counts = np.ceil(trial / np.linalg.norm(steps, axis=1) - 1e-9).astype(int)
        if shortest_distance(counts[:, None] * steps) >= length * (1 - 1e-9):
            return Mesh((counts * factors).tolist())
        trial *= 1.05
