"""PySCF's analytic Fourier transform of products of Bloch sums."""

from pyscf.pbc.df import ft_ao
from pyscf.pbc.tools.k2gamma import kpts_to_kmesh

from chem.adapter.cells import Cell, cartesian
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh


class PairTransform:
    """∫_cell φ*_μ,k−q exp(−i Q·r) φ_νk as [k, Q, μ, ν], for k-points of one mesh."""

    def __init__(self, cell: Cell, mesh: Mesh) -> None:
        periods = kpts_to_kmesh(cell, cartesian(cell, mesh.points))
        split = ft_ao._RangeSeparatedCell.from_cell(
            cell, ft_ao.KECUT_THRESHOLD, ft_ao.RCUT_THRESHOLD
        )
        reach = ft_ao.estimate_rcut(split)
        images = ft_ao.ExtendedMole.from_cell(split, periods, reach.max()).strip_basis(reach)
        self._cell, self._kernel = cell, images.gen_ft_kernel(return_complex=True)

    def __call__(self, transfers: Reals, points: Reals) -> Array:
        """At the fractional Q = q + G in `transfers`, and the fractional k in `points`."""
        waves, kpts = cartesian(self._cell, transfers), cartesian(self._cell, points)
        values: Array = self._kernel(waves - waves[0], q=waves[0], kptjs=kpts)
        return values
