"""Gaussian-fitted factors L[k, μ, ν, P], built on a grid for one of each q and −q."""

import math
from collections.abc import Sequence

import numpy as np
from pyscf.pbc import df

from chem import cache
from chem.adapter.basis import crystal_operations
from chem.adapter.bloch import bloch_basis
from chem.adapter.cells import Cell, cartesian, identity
from chem.adapter.grids import MAX_NODES, repulsion_grid
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.factor_files import read_factors, stored_bytes
from chem.orbitals import INTERPOLATE
from quadsing.arrays import Array
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import irreducible, keeping, with_time_reversal
from quadsing.plane_waves.factors import factors_at, half_of_transfers, projected_products
from quadsing.runtime.memory import require_mesh_fits
from quadsing.runtime.threads import openmp_threads, spread

#: What the grid may miss of a fitted integral, in Hartree.
TOLERANCE = 1e-9


def build_factors(cell: Cell, auxiliary: AuxiliaryBasis, mesh: Mesh) -> dict[int, Array]:
    """The factors that a PySCF GDF object would build. One q of each star is fitted, and cached."""
    n_aux = auxiliary.cell.nao
    require_mesh_fits(
        "Hartree–Fock", mesh.shape, lambda shape: fitting_cost(cell, n_aux, shape)[0], INTERPOLATE
    )
    group = with_time_reversal(crystal_operations(cell, auxiliary.cell))
    transfers = Mesh(mesh.shape)
    stars, ways = irreducible(transfers.points, keeping(mesh, group))
    sources = transfers.nodes_at(stars).tolist()
    key = {"cell": identity(cell), "mesh": mesh, "transfers": sources, **auxiliary.fingerprint}
    fitted = cache.cached("factors", key, lambda: _fit(cell, auxiliary, mesh, sources))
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
    return 2 * stored_bytes(cell, n_aux, shape) + scratch, 2 * count**2 * cell.nao**2 * (
        n_aux + 20
    ) * nodes


def _fit(
    cell: Cell, auxiliary: AuxiliaryBasis, mesh: Mesh, transfers: list[int]
) -> dict[str, Array]:
    if (grid := repulsion_grid(cell, TOLERANCE)).size <= MAX_NODES:
        basis, points = bloch_basis(cell, mesh.points, grid), Mesh(mesh.shape).points

        def at(q: int) -> Array:
            return _on_grid(basis, mesh, q, auxiliary.potentials(grid, points[q]))

        fitted = spread(at, transfers, description=f"Fitting on {mesh}")
        return dict(zip(map(str, transfers), fitted, strict=True))
    analytic = df.GDF(cell, cartesian(cell, mesh.points))
    analytic.auxbasis, analytic.exp_to_discard = auxiliary.cell._basis, auxiliary.exp_to_discard
    with openmp_threads():
        analytic.build()
    stored = read_factors(analytic._cderi, cell, auxiliary.cell.nao, mesh)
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
