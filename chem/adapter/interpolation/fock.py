"""The Fock operator of given occupied orbitals, from a fit: on their mesh, and near it."""

from collections.abc import Callable

import numpy as np

from chem.adapter.cells import adjoint
from chem.adapter.interpolation.fitter import Fitter
from chem.adapter.interpolation.functions import Functions
from chem.adapter.interpolation.sketch import slater
from chem.adapter.span import Span
from chem.orbitals import Orbitals
from quadsing.arrays import Array, Reals
from quadsing.contractions.iteration import fixed_point
from quadsing.fitting.fit import Fit
from quadsing.fitting.operators import Crossed, local, potential_of
from quadsing.lattices.mesh import Mesh

#: The fractional step of a derivative in k.
_STEP = 1e-4


def fock_near(functions: Functions, exchange: Crossed, filled: Orbitals, *meshes: Mesh) -> Array:
    """F[mesh, k, μ, ν] of the `filled` bands, on their mesh moved by small steps.

    Between the points of the fit, exchange is as short-ranged as the density matrix. Its nearest
    images give it off the mesh, with no further fit.
    """
    fit = exchange.fit
    sources = filled.states @ functions.at(filled.mesh.points, fit.points)
    waves = np.stack([functions.at(mesh.points, fit.points) for mesh in meshes])
    core = np.stack([functions.core.at(mesh) for mesh in meshes])
    hartree = local(2 * potential_of(fit, sources), waves)
    return np.asarray(core + hartree - exchange.off_mesh(sources, filled.mesh, waves, meshes))


def dipoles(functions: Functions, fock: Callable[..., Array], bands: Orbitals) -> Array:
    """d[axis, k, i, a] = ∇_q ⟨u_ik|u_a,k+q⟩ along the fractional axes, for all bands of `fock`.

    By perturbation theory in k, d = ⟨i|∂F − ε_i ∂S|a⟩ / (ε_a − ε_i) − 2πi ⟨i|x|a⟩.
    """
    mesh, n = bands.mesh, functions.cell.nelectron // 2
    holes, particles = bands.states[:, :n].conj(), bands.states[:, n:].mT
    steps = _STEP * np.vstack([np.eye(3), -np.eye(3)])
    meshes = [Mesh(mesh.shape, mesh.shift + step * mesh.shape) for step in steps]
    # A shift is kept modulo one step, which renumbers the nodes.
    orders = [mesh.translate(step, moved) for step, moved in zip(steps, meshes, strict=True)]
    both = np.stack([fock(*meshes), [functions.overlap(moved.points) for moved in meshes]])
    both = both[:, np.arange(len(steps))[:, None], orders]
    of_fock, of_overlap = holes @ (both[:, :3] - both[:, 3:]) @ particles / (2 * _STEP)
    low, high = bands.energies[:, :n, None], bands.energies[:, None, n:]
    position = holes @ functions.position(mesh.points) @ particles
    return np.asarray((of_fock - low * of_overlap) / (high - low) - 2j * np.pi * position)


def hartree_fock(
    fitter: Fitter, fit: Fit, exchange: Crossed, mesh: Mesh, span: Span
) -> dict[str, Array]:
    """The energies [k, band] and states [k, band, μ] of the self-consistent field."""
    functions, n = fitter.functions, fitter.cell.nelectron // 2
    waves, core = functions.at(mesh.points, fit.points), functions.core.at(mesh)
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
