"""Factors of the products of Bloch waves, for whole meshes of k."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.plane_waves.compression import Compressor, Products, Selection
from quadsing.plane_waves.grid import Grid

#: Products are formed this many values at a time, so that they stay in the cache.
_BLOCK = 2**16


class Waves(Protocol):
    """A family of Bloch waves states[k, p, r] at the nodes k of a mesh."""

    @property
    def mesh(self) -> Mesh: ...
    @property
    def states(self) -> Array: ...


class CompressedFactors:
    """A `Compressor` to a relative `tolerance`; finer if `precise`, or on a thin mesh."""

    def __init__(
        self, grid: Grid, pairs: Sequence[tuple[Waves, Waves]], tolerance: float, precise: bool
    ) -> None:
        self.meshes = [(left.mesh, right.mesh) for left, right in pairs]
        transfers = pairs[0][0].mesh.transfers_to(pairs[0][1].mesh)
        # A transfer of low symmetry needs the most interpolation points.
        typical = transfers.points[transfers.number((np.array(transfers.shape) + 1) // 3)]
        products = Products([(left.states, right.states) for left, right in pairs])
        # 1/q² gives the shortest transfer, and so its error, a weight of m² / Nk.
        weight = max(transfers.shape) ** 2 / transfers.size
        tolerance /= 100 if precise or weight > 1 else 10 if weight >= 1 / 2 else 1
        self.compress = Compressor(grid, products, typical, self._selection(typical), tolerance)

    def __call__(self, q: Reals) -> list[Array]:
        return self.compress(q, self._selection(q))

    def _selection(self, q: Reals) -> Selection:
        return [(np.arange(left.size), left.translate(q, right)) for left, right in self.meshes]


def projected_products(
    left: Array, right: Array, at_left: Integers, at_right: Integers, tests: Array
) -> Array:
    """B[n, p, s, P] = Σ_r left*[at_left[n], p, r] right[at_right[n], s, r] tests[r, P]."""
    shape = (len(at_left), left.shape[1], right.shape[1])
    rows = int(np.prod(shape))
    total = np.zeros((rows, tests.shape[1]), dtype=complex)
    step = max(256, _BLOCK // max(rows, 1))
    for start in range(0, len(tests), step):
        block = slice(start, start + step)
        products = left[at_left, :, None, block].conj() * right[at_right, None, :, block]
        total += products.reshape(rows, products.shape[-1]) @ tests[block]
    return total.reshape(*shape, tests.shape[1])


def half_of_transfers(mesh: Mesh) -> list[int]:
    """The numbers of one of each q and −q."""
    return [q for q, opposite in enumerate(mesh.negatives) if q <= opposite]


def factors_at(stored: Mapping[int, Array], mesh: Mesh, q: int) -> Array:
    """B[k, p, r, P] at any q, from half of them. Those at −q are the adjoints of those at q."""
    if q in stored:
        return stored[q]
    return np.asarray(stored[int(mesh.negatives[q])][mesh.sums[q]].conj().swapaxes(1, 2))
