"""Short-ranged operators at any k, from their values on a mesh.

A mesh gives O(I, J + L) only summed over the L of each class modulo its supercell. The sum is
assigned to the L at which the two sites are nearest, as in Wannier interpolation (Pizzi et al.,
J. Phys. Condens. Matter 32, 165902).
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.convolution import transform
from quadsing.lattices.basis import reduction, shortest_distance
from quadsing.lattices.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Hoppings:
    """O_k[I, J] = Σ_L exp(2πi k·L) blocks[L, I, J], over integer vectors L."""

    vectors: Integers
    blocks: Array

    def at(self, k: Reals | Mesh) -> Array:
        """O[k, I, J] at fractional points, or by FFT at the nodes of a mesh."""
        if not isinstance(k, Mesh):
            return np.tensordot(np.exp(2j * np.pi * k @ self.vectors.T), self.blocks, 1)
        twist, count = np.exp(2j * np.pi * self.vectors @ k.points[0]), len(self.vectors)
        fold = sparse.csr_array((twist, (k.number(self.vectors), range(count))), (k.size, count))
        folded = fold @ self.blocks.reshape(count, -1)
        return transform(folded.reshape(-1, *self.blocks.shape[1:]), k.shape, 1)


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

    def shares(self, rows: slice, columns: slice) -> tuple[Integers, Reals]:
        """The L that are nearest for some of these pairs, and each pair's shares [L, I, J]."""
        cells = self.vectors @ self.lattice
        along = 2 * cells @ self.sites.T
        left = (cells**2).sum(axis=1, keepdims=True) - along[:, rows]
        squares = left[:, :, None] + along[:, None, columns]
        starts = np.flatnonzero(np.diff(self.classes, prepend=-1))
        least = np.array([part.min(axis=0) for part in np.split(squares, starts[1:])])
        nearest = squares < (least + 1e-7)[self.classes]
        used = np.flatnonzero(nearest.any(axis=(1, 2)))
        nearest, classes = nearest[used], self.classes[used]
        cuts = np.flatnonzero(np.diff(classes)) + 1
        ties = np.array([part.sum(axis=0) for part in np.split(nearest, cuts)])
        return self.vectors[used], nearest / ties[classes]

    def hoppings(self, values: Array) -> Hoppings:
        """From O[k, I, J] on the unshifted mesh."""
        vectors, shares = self.shares(slice(None), slice(None))
        return Hoppings(vectors, shares * in_cells(values, self.mesh, vectors))


def in_cells(values: Array, mesh: Mesh, vectors: Integers) -> Array:
    """The mean over a mesh of exp(−2πi k·L) values[k, I, J], at integer vectors L."""
    twist = np.exp(-2j * np.pi * vectors @ mesh.points[0]) / mesh.size
    return np.asarray(
        transform(values, mesh.shape, -1)[mesh.number(vectors)] * twist[:, None, None]
    )


def spanning(lattice: Reals, length: float, factors: tuple[int, ...] = (1, 1, 1)) -> Mesh:
    """A small mesh, in multiples of `factors`, whose supercell has no period below `length`."""
    steps, trial = np.array(factors)[:, None] * lattice, length
    while True:
        counts = np.ceil(trial / np.linalg.norm(steps, axis=1) - 1e-9).astype(int)
        if shortest_distance(counts[:, None] * steps) >= length * (1 - 1e-9):
            return Mesh((counts * factors).tolist())
        trial *= 1.05
