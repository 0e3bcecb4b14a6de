"""The Hartree–Fock equations on one mesh, from a fit."""

import numpy as np

from chem.adapter.cells import adjoint
from chem.adapter.interpolation.fitter import Fitter
from chem.adapter.interpolation.sketch import slater
from chem.adapter.span import Span
from quadsing.arrays import Array, Reals
from quadsing.contractions.iteration import fixed_point
from quadsing.fitting.fit import Fit
from quadsing.fitting.operators import Crossed, local, potential_of
from quadsing.lattices.mesh import Mesh


def hartree_fock(
    fitter: Fitter, fit: Fit, exchange: Crossed, mesh: Mesh, span: Span
) -> dict[str, Array]:
    """The energies [k, band] and states [k, band, μ] of the self-consistent field."""
    functions, n = fitter.functions, fitter.cell.nelectron // 2
    waves, core = functions.at(mesh.points, fit.points), functions.core.at(mesh.points)
    orthonormal = np.zeros_like(core)
    for padded, metric in zip(orthonormal, functions.overlap(mesh.points), strict=True):
        kept = span.orthonormal(metric)
        padded[:, : kept.shape[1]] = kept
    missing = np.asarray(~orthonormal.any(axis=1))
    waves, core = orthonormal.mT @ waves, adjoint(orthonormal) @ core @ orthonormal

    def diagonalized(fock: Array) -> tuple[Reals, Array]:
        energies, vectors = np.linalg.eigh(fock + 1e4 * missing[:, None] * np.eye(len(missing.T)))
        return np.where(missing, np.inf, energies), vectors.mT

    def update(fock: Array) -> Array:
        sources = diagonalized(fock)[1][:, :n] @ waves
        hartree = local(2 * potential_of(fit, sources), waves)
        return np.asarray(core + hartree - exchange.on_mesh(sources, waves))

    fock = fixed_point(
        update,
        core + local(_first_potential(fitter, fit), waves),
        f"Hartree–Fock equations on {mesh}",
        "The crystal may be a metal, or its gap very small.",
        tolerance=fitter.tolerance / 50,
    )
    energies, vectors = diagonalized(fock)
    return {"energies": energies, "states": vectors @ orthonormal.mT}


def _first_potential(fitter: Fitter, fit: Fit) -> Reals:
    """That of the sketch's bands, as weights on the points."""
    density, volumes = fitter.density, fit.modes(np.zeros((1, 3)))
    assert volumes is not None
    return np.asarray(fit.kernel(np.zeros(3)).real @ density + slater(density) * volumes[0].real)
