"""The Hartree and exchange operators of given occupied orbitals, at any k."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from scipy import fft

from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import Operation
from quadsing.plane_waves.compression import gram
from quadsing.plane_waves.grid import Grid
from quadsing.runtime.threads import spread

#: From a fractional transfer q, the kernel of exchange at each q + G of the grid.
Kernel: TypeAlias = Callable[[Reals], Reals]


@dataclass(frozen=True, eq=False)
class Field:
    """The potential of the electrons in some occupied orbitals."""

    grid: Grid
    mesh: Mesh
    occupied: Array  # periodic parts u[k, i, r]
    hartree: Reals  # [r]
    kernel: Kernel
    group: list[Operation]

    def __call__(self, k: Reals, basis: Array) -> Array:
        """(J − K/2)[μ, ν] between the Bloch functions basis[μ, r] of one fractional k."""
        weight = self.grid.volume / self.grid.size
        direct = (basis.conj() * self.hartree) @ basis.T * weight
        return np.asarray(direct - self._exchange(k, basis) * weight**2)

    def _exchange(self, k: Reals, basis: Array) -> Array:
        """The mean over k' of Σ_iG v(Q) ρ_μi(Q) ρ*_νi(Q), at Q = k' − k + G."""
        bra, points = (basis.conj() * self.grid.wave(k))[:, None], self.mesh.points

        def from_node(node: int) -> Array:
            products = (bra * self.occupied[node]).reshape(len(basis), -1, *self.grid.shape)
            modes = fft.fftn(products, axes=(2, 3, 4), overwrite_x=True)
            kernel = self.kernel(points[node] - k).reshape(self.grid.shape)
            rows = len(basis), -1
            if kernel.min() < 0:  # Cut off at the supercell's faces, it has no root.
                return np.asarray((modes * kernel).reshape(rows) @ modes.reshape(rows).conj().T)
            modes *= np.sqrt(kernel)
            return gram(modes.reshape(rows))

        return np.asarray(sum(spread(from_node, range(self.mesh.size))) / self.mesh.size)
