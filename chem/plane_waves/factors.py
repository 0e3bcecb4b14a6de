"""The Coulomb factors of orbitals on a grid, for whole meshes of k-points."""

from collections.abc import Sequence

import numpy as np

from chem.orbitals import Pair
from chem.plane_waves.compression import Compressor, Products, Selection
from chem.plane_waves.grid import Grid
from quadsing.arrays import Array, Reals


class CompressedFactors:
    """`System.factors` to a relative `tolerance`; finer if `precise`, or on a thin mesh."""

    def __init__(self, grid: Grid, pairs: Sequence[Pair], tolerance: float, precise: bool) -> None:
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
