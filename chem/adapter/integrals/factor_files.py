"""PySCF's files of Gaussian-fitted factors, as L[k, μ, ν, P] for one of each q and −q."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pyscf import lib
from pyscf.pbc.df.df import CDERIArray

from chem.adapter.cells import Cell, offsets, wrapping_phases
from quadsing.arrays import Array, Reals
from quadsing.errors import StorageError
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.plane_waves.factors import half_of_transfers
from quadsing.runtime.memory import require_mesh_fits


def path_of(source: Any) -> str:
    return str(source if isinstance(source, str | Path) else getattr(source, "name", source))


def read_factors(source: Any, cell: Cell, n_aux: int, mesh: Mesh) -> dict[int, Array]:
    """The factors in `with_df._cderi`, for the Bloch sums of `wrapped(cell)`."""
    require_mesh_fits("Reading the factors", mesh.shape, partial(stored_bytes, cell, n_aux))
    problem = (
        f"The file {path_of(source)} does not hold Gaussian-fitted factors of this cell on the "
        f"{mesh} mesh. Point with_df._cderi at the file of this mean field, or set it to None to "
        "build them anew."
    )
    try:
        with h5py.File(path_of(source), "r") as file:
            kpts, load = _reader(file, cell.nao)
            apart = abs(wrap(mesh.points[:, None] - cell.get_scaled_kpts(kpts))).max(axis=2)
            if apart.min(axis=1).max() > 1e-6:
                raise StorageError(problem)
            at = apart.argmin(axis=1)
            stored = {
                q: np.array(list(map(load, at, at[mesh.sums[q]])), dtype=complex)
                for q in half_of_transfers(mesh)
            }
    except (OSError, KeyError, ValueError, RuntimeError) as error:
        raise StorageError(problem) from error
    if offsets(cell).any():
        phases = wrapping_phases(cell, mesh.points)
        for q, factors in stored.items():
            factors *= phases.conj()[:, :, None, None] * phases[mesh.sums[q], None, :, None]
    return stored


def stored_bytes(cell: Cell, n_aux: int, shape: Sequence[int]) -> float:
    count = float(math.prod(shape))
    return float(16 * (count / 2 + 4) * count * cell.nao**2 * n_aux)


def _reader(file: h5py.File, size: int) -> tuple[Reals, Callable[[int, int], Array]]:
    """The file's k-points, and L[μ, ν, P] between two of them."""
    if "kpts" not in file:  # Range-separated fitting and old versions list pairs of k-points.
        kpts, old = np.unique(file["j3c-kptij"][()].reshape(-1, 3), axis=0), CDERIArray(file)
        return kpts, lambda i, j: _square(old.load(kpts[i], kpts[j]), size)
    kpts, blocks = file["kpts"][()].reshape(-1, 3), file["j3c"].id
    rows, columns = np.tril_indices(size)

    def load(i: int, j: int) -> Array:
        block = _block(blocks, i * len(kpts) + j)
        if i == j or block.shape[1] == size**2:
            return _square(block, size)
        # Each order of the two k-points holds one triangle.
        square = np.empty((size, size, len(block)), dtype=complex)
        square[columns, rows] = _block(blocks, j * len(kpts) + i).T.conj()
        square[rows, columns] = block.T
        return square

    return kpts, load


def _block(blocks: Any, number: int) -> Array:
    """[P, μν]. h5py's own objects take four times as long to open as these blocks do to read."""
    group, parts = h5py.h5g.open(blocks, b"%d" % number), []
    for n in range(group.get_num_objs()):
        data = h5py.h5d.open(group, b"%d" % n)
        kind, space = data.get_type(), data.get_space()
        parts.append(np.empty(space.shape, {8: float, 16: complex}[kind.get_size()]))
        data.read(space, space, parts[-1], kind)
    return np.hstack(parts)


def _square(block: Array, size: int) -> Array:
    """L[μ, ν, P] from PySCF's [P, μν], which is a packed triangle where the k-points are equal."""
    if block.shape[1] == size * (size + 1) // 2 != size**2:
        block = lib.unpack_tril(block)
    return np.moveaxis(block.reshape(len(block), size, size), 0, -1)
