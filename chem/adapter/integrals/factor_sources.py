"""Where Gaussian-fitted factors come from: a file of PySCF's, or our own fit on a grid.

Both give L[k, μ, ν, P] by the number of q, for one of each q and −q.
"""

import math
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pyscf import lib
from pyscf.pbc import df
from pyscf.pbc.df.df import CDERIArray

from chem.adapter.basis import crystal_operations
from chem.adapter.bloch import bloch_basis
from chem.adapter.cells import Cell, cartesian, identity
from chem.adapter.grids import MAX_NODES, repulsion_grid
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from quadsing.arrays import Array
from quadsing.errors import StorageError
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.lattices.stars import irreducible, with_time_reversal
from quadsing.plane_waves.factors import factors_at, half_of_transfers, projected_products
from quadsing.runtime import store
from quadsing.runtime.memory import require_mesh_fits
from quadsing.runtime.progress import track

#: What the grid may miss of a fitted integral, in Hartree.
TOLERANCE = 1e-9


def read_factors(source: Any, cell: Cell, n_aux: int, mesh: Mesh) -> dict[int, Array]:
    """The factors in `with_df._cderi`."""
    require_mesh_fits("Reading the factors", mesh.shape, partial(_bytes, cell, n_aux))
    path = str(source if isinstance(source, str | Path) else getattr(source, "name", source))
    problem = (
        f"The file {path} does not hold Gaussian-fitted factors of this cell on the {mesh} mesh. "
        "Point with_df._cderi at the file of this mean field, or set it to None to build them anew."
    )
    try:
        with h5py.File(path, "r") as file:
            # Range-separated fitting and old versions of PySCF list pairs of k-points.
            kpts = file["kpts" if "kpts" in file else "j3c-kptij"][()].reshape(-1, 3)
            kpts, load = np.unique(kpts, axis=0), CDERIArray(file).load
            apart = abs(wrap(mesh.points[:, None] - cell.get_scaled_kpts(kpts))).max(axis=2)
            if apart.min(axis=1).max() > 1e-6:
                raise StorageError(problem)
            kpts = kpts[apart.argmin(axis=1)]
            stored = {}
            for q in half_of_transfers(mesh):
                pairs = zip(kpts, kpts[mesh.sums[q]], strict=True)
                stored[q] = np.array([_square(load(*pair), cell.nao) for pair in pairs])
            return stored
    except (OSError, KeyError, ValueError) as error:
        raise StorageError(problem) from error


def build_factors(cell: Cell, auxiliary: AuxiliaryBasis, mesh: Mesh) -> dict[int, Array]:
    """The factors that a PySCF GDF object would build. One q of each star is fitted, and cached."""
    n_aux = auxiliary.cell.nao
    require_mesh_fits("Hartree–Fock", mesh.shape, lambda shape: fitting_cost(cell, n_aux, shape)[0])
    group = with_time_reversal(crystal_operations(cell, auxiliary.cell))
    transfers = Mesh(mesh.shape)
    stars, ways = irreducible(
        transfers.points, [op for op in group if mesh.image(op.on_k) is not None]
    )
    sources = transfers.nodes_at(stars).tolist()
    key = {"cell": identity(cell), "mesh": mesh, "transfers": sources, **auxiliary.fingerprint}
    fitted = store.cached("factors", key, lambda: _fit(cell, auxiliary, mesh, sources))
    factors = {}
    for q in half_of_transfers(mesh):
        star, operation = ways[q]
        source = fitted[str(sources[star])]
        factors[q] = np.empty_like(source)
        images = operation.on_factors(mesh.points, mesh.points + stars[star], source)
        factors[q][mesh.image(operation.on_k)] = images
    return factors


def fitting_cost(cell: Cell, n_aux: int, shape: Sequence[int]) -> tuple[float, float]:
    """The bytes and floating-point operations that building the factors takes, at most."""
    count, nodes = float(math.prod(shape)), min(repulsion_grid(cell, TOLERANCE).size, MAX_NODES)
    scratch = 16 * nodes * (2 * count * cell.nao + 4 * n_aux)
    return 2 * _bytes(cell, n_aux, shape) + scratch, 2 * count**2 * cell.nao**2 * (
        n_aux + 20
    ) * nodes


def _bytes(cell: Cell, n_aux: int, shape: Sequence[int]) -> float:
    count = float(math.prod(shape))
    return float(16 * (count / 2 + 4) * count * cell.nao**2 * n_aux)


def _fit(
    cell: Cell, auxiliary: AuxiliaryBasis, mesh: Mesh, transfers: list[int]
) -> dict[str, Array]:
    if (grid := repulsion_grid(cell, TOLERANCE)).size <= MAX_NODES:
        basis, points = bloch_basis(cell, mesh.points, grid), Mesh(mesh.shape).points
        return {
            str(q): _on_grid(basis, mesh, q, auxiliary.potentials(grid, points[q]))
            for q in track(transfers, f"Fitting on {mesh}")
        }
    analytic = df.GDF(cell, cartesian(cell, mesh.points))
    analytic.auxbasis, analytic.exp_to_discard = auxiliary.auxbasis, auxiliary.exp_to_discard
    stored = read_factors(analytic.build()._cderi, cell, auxiliary.cell.nao, mesh)
    return {str(q): factors_at(stored, mesh, q) for q in transfers}


def _on_grid(basis: Array, mesh: Mesh, q: int, potentials: Array) -> Array:
    nodes, onward = np.arange(mesh.size), mesh.sums[q]
    # Time reversal: φ*_μk φ_ν,k+q is also the density of the pair (ν, −k−q; μ, −k).
    twin = nodes if mesh.opposites is None else mesh.opposites[onward]
    needed = nodes[nodes <= twin]
    computed = projected_products(basis, basis, needed, onward[needed], potentials)
    factors = np.empty((mesh.size, *computed.shape[1:]), dtype=complex)
    factors[twin[needed]] = computed.swapaxes(1, 2)
    factors[needed] = computed
    return factors


def _square(block: Array, size: int) -> Array:
    """L[μ, ν, P] from PySCF's [P, μν], which is a packed triangle where the k-points are equal."""
    if block.shape[1] == size * (size + 1) // 2 != size**2:
        block = lib.unpack_tril(block)
    return np.moveaxis(block.reshape(len(block), size, size), 0, -1).astype(complex)
