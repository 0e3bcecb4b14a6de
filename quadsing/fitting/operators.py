"""The two operators that the Green's function v makes of a family of waves ψ_nk.

The local one is the potential of their density Σ |ψ|². The crossed one has the kernel
v(r − r') Σ ψ(r) ψ*(r'). Both are means over k, and are returned between waves φ at the points.
"""

from collections.abc import Iterable

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.fitting.convolution import Tile, between, propagator, transform
from quadsing.fitting.fit import Fit
from quadsing.plane_waves.factors import half_of_transfers


def local(potential: Reals, waves: Array) -> Array:
    """Σ_I φ*_μk(I) potential[I] φ_νk(I)."""
    return np.asarray(waves.conj() * potential @ waves.mT)


def potential_of(fit: Fit, sources: Array) -> Reals:
    """The potential of Σ_n |ψ_nk|², as weights on the points."""
    density = (abs(sources) ** 2).sum(axis=1).mean(axis=0)
    return np.asarray(fit.kernel(np.zeros(3)).real @ density)


class Crossed:
    """The crossed operator. `additions` are momenta Q, with what is added to v(Q) there."""

    def __init__(self, fit: Fit, additions: Iterable[tuple[Reals, Reals]] = ()) -> None:
        self.fit, mesh, size = fit, fit.mesh, len(fit.points)
        extra: dict[int, list[tuple[Array, Reals]]] = {}
        for momenta, weights in additions:
            modes = fit.modes(momenta)
            assert modes is not None, "the fit was not made for these momenta"
            extra.setdefault(int(mesh.nodes_at(momenta[0])), []).append((modes, weights))
        # W(I + R, J) is real, so Hartley's transform needs no complex copy of all W^q.
        self._real = np.empty((mesh.size, size, size))
        for node in half_of_transfers(mesh):
            kernel = fit.kernel(mesh.points[node])
            kernel += sum(modes.T * w @ modes.conj() for modes, w in extra.get(node, ()))
            # W^−q must be the conjugate to the last digit: what no product feels of W is noise.
            odd = kernel.imag * (mesh.negatives[node] != node)
            self._real[node], self._real[mesh.negatives[node]] = (
                kernel.real + odd,
                kernel.real - odd,
            )
        for row in range(size):
            cells = transform(self._real[:, row].astype(complex), mesh.shape, 1)
            self._real[:, row] = (cells.real + cells.imag) / mesh.size

    def on_mesh(self, sources: Array, waves: Array) -> Array:
        """[k, μ, ν], for sources and waves on one mesh with the fit's shape, however shifted."""
        mesh = self.fit.mesh

        def operator(tile: Tile) -> Array:
            cells = transform(propagator(sources, tile), mesh.shape, 1)
            cells *= self._real[:, *tile]
            return transform(cells, mesh.shape, -1)

        return between(waves, operator, mesh.size) / mesh.size
