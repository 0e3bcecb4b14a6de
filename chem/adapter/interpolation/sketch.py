"""Rough bands, which tell the fit what matters.

Energies depend most on the products that hold an occupied orbital. Weighting those takes about
half as many points as fitting all products alike. The bands are those of Slater's local exchange;
no result rests on their accuracy.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy import fft
from scipy.special import expit

from chem.adapter.cells import adjoint
from chem.adapter.interpolation.functions import Functions
from quadsing.arrays import Array, Reals
from quadsing.fitting.operators import local
from quadsing.fitting.points import Motions
from quadsing.lattices.mesh import Mesh
from quadsing.plane_waves.grid import Grid

#: The weight of the lowest virtual band, beside 1 for an occupied one. Higher bands have less.
_VIRTUAL = 0.08
#: The width of the step between the two, in Hartree.
_WIDTH = 0.01
_ITERATIONS, _MIXING = 16, 0.35


@dataclass(frozen=True, eq=False)
class Sketch:
    """The weighted bands of a local potential, as a `Family` for the fit."""

    functions: Functions
    grid: Grid
    potential: Reals
    _weighted: dict[bytes, Array] = field(default_factory=dict)

    @property
    def motions(self) -> Motions:
        return self.functions.motions

    def at(self, k: Reals, points: Reals) -> Array:
        if k.tobytes() not in self._weighted:
            self.on_grid(k)
        return np.asarray(self._weighted[k.tobytes()] @ self.functions.at(k, points))

    def on_grid(self, k: Reals) -> Array:
        basis, n = self.functions.on_grid(k, self.grid), self.functions.cell.nelectron // 2
        if k.tobytes() not in self._weighted:
            energies, states = _Bands(self.functions, k, basis, self.grid)(self.potential)
            levels = np.pad(energies, [(0, 0), (0, 1)], constant_values=energies.max() + 1)
            above = energies - (levels[:, n - 1, None] + levels[:, n, None]) / 2
            weights = expit(-above / _WIDTH) + _VIRTUAL / (1 + above.clip(0))
            self._weighted[k.tobytes()] = np.sqrt(weights)[..., None] * states
        for values, weighted in zip(basis, self._weighted[k.tobytes()], strict=True):
            values[:] = weighted @ values
        return basis


def _slater(density: Reals) -> Reals:
    """The local exchange potential (Slater, Phys. Rev. 81, 385)."""
    return -1.5 * np.cbrt(3 / np.pi * density)


def screening(functions: Functions, grid: Grid, mesh: Mesh) -> Reals:
    """The Hartree and exchange potential on the grid, after a fixed number of damped steps."""
    nodes, counts = mesh.orbits([-np.eye(3)])
    basis, n = functions.on_grid(mesh.points[nodes], grid), functions.cell.nelectron // 2
    bands = _Bands(functions, mesh.points[nodes], basis, grid)
    potential, density = np.zeros(grid.size), np.zeros(grid.size)
    for step in range(_ITERATIONS):
        energies, states = bands(potential)
        # A degenerate group that the last band cuts is filled evenly, which keeps the symmetry.
        filling = expit((energies[:, n - 1, None] + 3 * _WIDTH - energies) / (_WIDTH / 4))
        filling *= (2 * n * counts / mesh.size / filling.sum(axis=1))[:, None]
        top = int((filling > 1e-9).sum(axis=1).max())
        found = np.tensordot(filling[:, :top], abs(states[:, :top] @ basis) ** 2, 2)
        density += (found - density) * (_MIXING if step else 1.0)
        modes = grid.transform(density) * grid.green(np.zeros(3))
        hartree = fft.ifftn(modes.reshape(grid.shape), norm="forward").real.ravel()
        potential = hartree + _slater(density)
    return potential


class _Bands:
    """Energies [k, band] and coefficients [k, band, μ] in a potential on the grid."""

    def __init__(self, functions: Functions, k: Reals, basis: Array, grid: Grid) -> None:
        values, vectors = np.linalg.eigh(functions.overlap(k))
        self.orthonormal = vectors / np.sqrt(values.clip(1e-9))[:, None]
        # Combinations that are mere rounding go out of the way.
        self.penalty = 1e3 * (values < 1e-9)[:, None] * np.eye(values.shape[1])
        self.core, self.basis, self.weight = functions.core.at(k), basis, grid.volume / grid.size

    def __call__(self, potential: Reals) -> tuple[Reals, Array]:
        fock = self.core + np.array([local(self.weight * potential, each) for each in self.basis])
        reduced = adjoint(self.orthonormal) @ fock @ self.orthonormal
        energies, rotation = np.linalg.eigh(reduced + self.penalty)
        return energies, (self.orthonormal @ rotation).mT
