"""Bloch sums of Gaussians on a grid, split as Ewald would.

A diffuse primitive reaches thousands of cells but only a few hundred plane waves, and a compact
one the reverse. Each is summed where that is short.
"""

import numpy as np
from pyscf import gto
from pyscf.gto.ft_ao import ft_ao
from scipy import fft

from chem.adapter.cells import Cell, cartesian
from quadsing.arrays import Array, Reals
from quadsing.lattices.basis import lattice_points
from quadsing.lattices.mesh import Mesh
from quadsing.plane_waves.grid import Grid
from quadsing.runtime.threads import spread

#: Smaller exponents count as diffuse, and have no plane waves beyond `_REACH`.
_DIFFUSE = 0.5
_REACH = np.sqrt(4 * _DIFFUSE * 36)
#: Fewer points than this are not worth a call of their own.
_NODES = 4096


def bloch_basis(cell: Cell, points: Reals, grid: Grid) -> Array:
    """φ[k, μ, r] = Σ_R exp(i k·R) χ_μ(r − R), at fractional k-points and the points r of `grid`."""
    positions, kpts = grid.points @ grid.lattice, cartesian(cell, points)
    values = np.empty((len(points), cell.nao, grid.size), dtype=complex)
    diffuse, step = _part(cell, diffuse=True), max(_NODES, grid.size // 8 + 1)

    def compact_part(start: int) -> None:
        # PySCF writes to the cell while it sums, so each thread has its own.
        nodes, compact = slice(start, start + step), _part(cell, diffuse=False)
        sums = compact.pbc_eval_gto("GTOval", positions[nodes], kpts=kpts)
        for at_k, part in zip(values, sums, strict=True):
            at_k[:, nodes] = part.T

    def diffuse_part(n: int) -> None:
        values[n] += _from_plane_waves(diffuse, points[n], grid)

    spread(compact_part, range(0, grid.size, step))
    spread(diffuse_part, range(len(points)))
    return values


def _from_plane_waves(cell: Cell, k: Reals, grid: Grid) -> Array:
    """Poisson's formula: φ_μk(r) = |Ω|⁻¹ Σ_G χ_μ(k + G) exp(i (k + G)·r)."""
    wave = cartesian(cell, k)
    vectors = lattice_points(cell.reciprocal_vectors(), _REACH, center=-wave)
    indices = np.rint(vectors @ grid.lattice.T / (2 * np.pi)).astype(np.intp)
    modes = np.zeros((cell.nao, grid.size), dtype=complex)
    np.add.at(modes.T, Mesh(grid.shape).number(indices), ft_ao(cell, wave + vectors) / grid.volume)
    periodic = fft.ifftn(modes.reshape(-1, *grid.shape), axes=(1, 2, 3), norm="forward")
    return np.asarray(periodic.reshape(modes.shape) * grid.wave(k))


def _part(cell: Cell, diffuse: bool) -> Cell:
    """The same functions with only their diffuse, or only their compact, primitives."""
    part = cell.copy(deep=False)
    part._bas, numbers = cell._bas.copy(), list(cell._env)
    for index, shell in enumerate(part._bas):
        exponents, coefficients = cell.bas_exp(index), cell._libcint_ctr_coeff(index)
        kept = (exponents < _DIFFUSE) == diffuse
        if kept.any():
            exponents, coefficients = exponents[kept], coefficients[kept]
        else:  # PySCF needs a primitive in every shell, and takes its coefficient's logarithm.
            exponents, coefficients = np.ones(1), np.full_like(coefficients[:1], 1e-100)
        shell[gto.NPRIM_OF] = len(exponents)
        shell[[gto.PTR_EXP, gto.PTR_COEFF]] = len(numbers), len(numbers) + len(exponents)
        numbers += [*exponents, *coefficients.T.ravel()]
    part._env, part.precision = np.array(numbers), min(cell.precision, 1e-11)
    return part
