"""The Hartree and exchange operators of given occupied orbitals, at any k."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.linalg.blas import zherk

from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import Operation
from quadsing.plane_waves.grid import Grid


@dataclass(frozen=True, eq=False)
class Field:
    """The potential of the electrons in some occupied orbitals."""

    grid: Grid
    mesh: Mesh
    occupied: Array  # periodic parts u[k, i, r]
    hartree: Reals  # [r]
    #: The radius at which exchange is cut off; None drops the term q + G = 0 instead.
    cutoff: float | None
    group: list[Operation]

    def __call__(self, k: Reals, basis: Array) -> Array:
        """(J − K/2)[μ, ν] between the Bloch functions basis[μ, r] of one fractional k."""
        weight = self.grid.volume / self.grid.size
        direct = (basis.conj() * self.hartree) @ basis.T * weight
        return np.asarray(direct - self._exchange(k, basis) * weight**2)

    def _exchange(self, k: Reals, basis: Array) -> Array:
        """The mean over k' of Σ_iG v(Q) ρ_μi(Q) ρ*_νi(Q), at Q = k' − k + G."""
        bra = (basis.conj() * self.grid.wave(k))[:, None]
        upper = np.zeros((len(basis), len(basis)), dtype=complex)
        for point, occupied in zip(self.mesh.points, self.occupied, strict=True):
            products = (bra * occupied).reshape(len(basis), -1, *self.grid.shape)
            modes = fft.fftn(products, axes=(2, 3, 4), overwrite_x=True)
            modes *= np.sqrt(self._kernel(point - k)).reshape(self.grid.shape)
            upper += zherk(1 / self.mesh.size, modes.reshape(len(basis), -1).T, trans=2)
        return np.asarray(upper.conj() + np.triu(upper, 1).T)

    def _kernel(self, transfer: Reals) -> Reals:
        if self.cutoff is None:
            return self.grid.green(transfer)
        return self.grid.truncated_green(transfer, self.cutoff)
