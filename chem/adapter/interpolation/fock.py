"""The Hartree–Fock equations on one mesh, from a fit."""

import numpy as np
from pyscf.pbc import scf

from chem.adapter.cells import Cell, adjoint, cartesian
from chem.adapter.interpolation.fitter import Fitter
from chem.adapter.span import Span
from quadsing.arrays import Array, Reals
from quadsing.contractions.iteration import fixed_point
from quadsing.fitting.fit import Fit
from quadsing.fitting.operators import Crossed, local, potential_of
from quadsing.lattices.mesh import Mesh


def hartree_fock(
    fitter: Fitter, fit: Fit, exchange: Crossed, mesh: Mesh, span: Span
) -> dict[str, Array]:
    """The energies [k, band] and states [k, band, μ] of the self-consistent field.

    Exchange holds on to whichever bands are filled first. Starting from the atoms' density, as
    PySCF does, leads to its solution.
    """
    functions, n = fitter.functions, fitter.cell.nelectron // 2
    waves, core = functions.at(mesh.points, fit.points), functions.core.at(mesh.points)
    orthonormal, overlap = np.zeros_like(core), functions.overlap(mesh.points)
    for padded, metric in zip(orthonormal, overlap, strict=True):
        kept = span.orthonormal(metric)
        padded[:, : kept.shape[1]] = kept
    missing = np.asarray(~orthonormal.any(axis=1))
    waves, core = orthonormal.mT @ waves, adjoint(orthonormal) @ core @ orthonormal

    def diagonalized(fock: Array) -> tuple[Reals, Array]:
        energies, vectors = np.linalg.eigh(fock + 1e4 * missing[:, None] * np.eye(len(missing.T)))
        return np.where(missing, np.inf, energies), vectors.mT

    def fock_of(filled: Array) -> Array:
        sources = filled @ waves
        hartree = local(2 * potential_of(fit, sources), waves)
        return np.asarray(core + hartree - exchange.on_mesh(sources, waves))

    fock = fixed_point(
        lambda fock: fock_of(diagonalized(fock)[1][:, :n]),
        fock_of(_atomic_states(fitter.cell, mesh, overlap, orthonormal)),
        f"Hartree–Fock equations on {mesh}",
        "The crystal may be a metal, or its gap very small.",
        tolerance=fitter.tolerance / 50,
    )
    energies, vectors = diagonalized(fock)
    return {"energies": energies, "states": vectors @ orthonormal.mT}


def _atomic_states(cell: Cell, mesh: Mesh, overlap: Array, orthonormal: Array) -> Array:
    """The natural orbitals [k, n, μ] of PySCF's first guess, each times the root of its filling."""
    solver, duals = scf.KRHF(cell, cartesian(cell, mesh.points)), overlap @ orthonormal
    density = np.asarray(solver.get_init_guess(s1e=overlap))
    fillings, vectors = np.linalg.eigh(adjoint(duals) @ density @ duals / 2)
    return np.asarray(np.sqrt(fillings.clip(0))[..., None] * vectors.mT)
