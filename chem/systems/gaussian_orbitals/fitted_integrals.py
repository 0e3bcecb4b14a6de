"""The Gaussian-fitted Coulomb factors of a basis on one k-point mesh, held in memory."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pyscf import lib
from pyscf.pbc import df, scf
from pyscf.pbc.df.df import CDERIArray

from chem.systems.base import Factors, Pair
from quadsing.arrays import Array, Reals
from quadsing.errors import StorageError
from quadsing.lattices.mesh import Mesh, wrap
from quadsing.runtime import store
from quadsing.runtime.memory import require_mesh_fits
from quadsing.runtime.progress import track

from .bloch import bloch_basis
from .cells import Cell, adjoint, cartesian, identity
from .fitting import AuxiliaryBasis, pair_energies
from .grids import MAX_NODES, repulsion_grid
from .meshes import nodes_within

#: What the grid may miss of a fitted integral, in Hartree.
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class FittedIntegrals:
    """L[k, μ, ν, P] = (φ*_μk φ_ν,k+q | P) for every transfer q. The rank of P may vary with q."""

    cell: Cell
    mesh: Mesh
    auxiliary: AuxiliaryBasis
    #: By the number of q, for one of each q and −q. The other is its adjoint.
    stored: dict[int, Array]

    @classmethod
    def of(cls, with_df: Any, mesh: Mesh) -> "FittedIntegrals":
        """The factors in the file of a PySCF GDF object, or new ones in its auxiliary basis."""
        cell, auxiliary = with_df.cell, AuxiliaryBasis.of(with_df)
        if with_df._cderi is not None and not with_df._j_only:
            need = partial(_bytes, cell, auxiliary.cell.nao)
            require_mesh_fits("Reading the factors", mesh.shape, need)
            return cls(cell, mesh, auxiliary, _read(with_df._cderi, cell, mesh))
        key = {"cell": identity(cell), "mesh": mesh, **auxiliary.fingerprint}
        entry = store.cached("factors", key, lambda: _build(with_df, auxiliary, mesh))
        return cls(cell, mesh, auxiliary, {int(q): factors for q, factors in entry.items()})

    @property
    def fingerprint(self) -> dict[str, Any]:
        return self.auxiliary.fingerprint

    def at(self, transfer: int) -> Array:
        if transfer in self.stored:
            return self.stored[transfer]
        backwards = self.stored[int(self.mesh.negatives[transfer])]
        return np.asarray(backwards[self.mesh.sums[transfer]].conj().swapaxes(1, 2))

    def core(self, points: Reals) -> Array:
        """The one-electron Hamiltonian h[k, μ, ν]."""
        kpts = cartesian(self.cell, points)
        return np.asarray(scf.KRHF(self.cell, kpts).density_fit().get_hcore(), dtype=complex)

    def potential(self, density: Array) -> Array:
        """J − K/2 of the density matrices D[k, μ, ν], without the terms q + G = 0."""
        count, size = density.shape[:2]
        charges = np.tensordot(density.swapaxes(1, 2), self.at(0), axes=3)
        total = self.at(0) @ charges.conj()
        for q, onward in enumerate(self.mesh.sums):
            factors = self.at(q)
            dressed = (density[onward].mT[:, None] @ factors).reshape(count, size, -1)
            total -= dressed @ adjoint(factors.reshape(count, size, -1)) / 2
        return np.asarray(total / count)

    def factors(self, *pairs: Pair) -> Factors:
        """`System.factors`, for orbitals whose states are coefficients of this basis."""

        def of_pair(pair: Pair, transfer: Reals, factors: Array) -> Array:
            left, right = pair
            onward = right.states[left.mesh.translate(transfer, right.mesh)]
            here = factors[nodes_within(left.mesh.points, self.mesh)]
            half = left.states.conj() @ here.reshape(*here.shape[:2], -1)
            return np.asarray(onward[:, None] @ half.reshape(*half.shape[:2], *here.shape[2:]))

        def at_transfer(transfer: Reals) -> list[Array]:
            factors = self.at(int(self.mesh.translate(transfer, self.mesh)[0]))
            return [of_pair(pair, transfer, factors) for pair in pairs]

        return at_transfer


def _half_of_transfers(mesh: Mesh) -> list[int]:
    return [q for q, opposite in enumerate(mesh.negatives) if q <= opposite]


def fitting_cost(cell: Cell, n_aux: int, shape: Sequence[int]) -> tuple[float, float]:
    """The bytes and the floating-point operations that building the factors takes."""
    count, nodes = float(math.prod(shape)), min(repulsion_grid(cell, TOLERANCE).size, MAX_NODES)
    scratch = 16 * nodes * (2 * count * cell.nao + 4 * n_aux)
    return _bytes(cell, n_aux, shape) + scratch, 2 * count**2 * cell.nao**2 * (n_aux + 20) * nodes


def _bytes(cell: Cell, n_aux: int, shape: Sequence[int]) -> float:
    count = float(math.prod(shape))
    return float(16 * (count / 2 + 4) * count * cell.nao**2 * n_aux)


def _build(with_df: Any, auxiliary: AuxiliaryBasis, mesh: Mesh) -> dict[str, Array]:
    cell = with_df.cell
    n_aux = auxiliary.cell.nao
    require_mesh_fits("Hartree–Fock", mesh.shape, lambda shape: fitting_cost(cell, n_aux, shape)[0])
    if (grid := repulsion_grid(cell, TOLERANCE)).size <= MAX_NODES:
        basis, transfers = bloch_basis(cell, mesh.points, grid), Mesh(mesh.shape).points
        return {
            str(q): _on_grid(basis, mesh, q, auxiliary.potentials(grid, transfers[q]))
            for q in track(_half_of_transfers(mesh), f"Fitting on {mesh}")
        }
    analytic = df.GDF(cell, cartesian(cell, mesh.points))
    analytic.auxbasis, analytic.exp_to_discard = with_df.auxbasis, with_df.exp_to_discard
    return {str(q): factors for q, factors in _read(analytic.build()._cderi, cell, mesh).items()}


def _on_grid(basis: Array, mesh: Mesh, q: int, potentials: Array) -> Array:
    nodes, onward = np.arange(mesh.size), mesh.sums[q]
    # Time reversal: φ*_μk φ_ν,k+q is also the density of the pair (ν, −k−q; μ, −k).
    opposite = mesh.image(-np.eye(3))
    twin = nodes if opposite is None else opposite[onward]
    needed = nodes[nodes <= twin]
    computed = pair_energies(basis, basis, needed, onward[needed], potentials)
    factors = np.empty((mesh.size, *computed.shape[1:]), dtype=complex)
    factors[twin[needed]] = computed.swapaxes(1, 2)
    factors[needed] = computed
    return factors


def _read(source: Any, cell: Cell, mesh: Mesh) -> dict[int, Array]:
    path = str(source if isinstance(source, str | Path) else getattr(source, "name", source))
    problem = (
        f"The file {path} does not hold Gaussian-fitted factors of this cell on the {mesh} mesh. "
        "Point with_df._cderi at the file of this mean field, or set it to None to build them anew."
    )
    try:
        with CDERIArray(path) as file:
            apart = abs(wrap(mesh.points[:, None] - cell.get_scaled_kpts(file.kpts))).max(axis=2)
            if apart.min(axis=1).max() > 1e-6:
                raise StorageError(problem)
            row = apart.argmin(axis=1)
            stored = {}
            for q in _half_of_transfers(mesh):
                pairs = zip(row, row[mesh.sums[q]], strict=True)
                stored[q] = np.array([_square(file[k, j], cell.nao) for k, j in pairs])
            return stored
    except (OSError, KeyError, ValueError, AttributeError) as error:
        raise StorageError(problem) from error


def _square(block: Array, size: int) -> Array:
    """L[μ, ν, P] from PySCF's [P, μν], which is a packed triangle where the k-points are equal."""
    if block.shape[1] == size * (size + 1) // 2 != size**2:
        block = lib.unpack_tril(block)
    return np.moveaxis(block.reshape(len(block), size, size), 0, -1).astype(complex)
