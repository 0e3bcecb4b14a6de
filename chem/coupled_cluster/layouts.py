"""Four-index tensors that conserve momentum, stored as one matrix for each channel.

In the layout (x y | z w), with signs s that say which orbitals leave, the channel is
Q = s_x k_x + s_y k_y. Rows are (k_x, x, y) and columns (k_z, z, w). A contraction over a shared
pair of indices is then a batch of matrix products.

A correction may replace q = 0 by its limits along several directions. These follow the mesh's
channels wherever Q is a momentum transfer, and channel 0 then holds their weighted sum.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chem.coupled_cluster.expressions import HOLES, Expression
from quadsing.arrays import Array, Integers, Reals
from quadsing.lattices.mesh import Mesh


@dataclass(frozen=True)
class Layout:
    signs: tuple[int, ...]
    holes: tuple[bool, ...]

    @classmethod
    def of(cls, expression: Expression, indices: str) -> "Layout":
        return cls(tuple(expression.signs[x] for x in indices), tuple(x in HOLES for x in indices))

    def permuted(self, order: tuple[int, ...]) -> "Layout":
        return Layout(tuple(self.signs[n] for n in order), tuple(self.holes[n] for n in order))


@dataclass(frozen=True, eq=False)
class Space:
    """The sizes and the momentum arithmetic of one calculation."""

    mesh: Mesh
    n_occ: int
    n_vir: int
    origin_weights: Reals

    def bands(self, layout: Layout) -> tuple[int, ...]:
        return tuple(self.n_occ if hole else self.n_vir for hole in layout.holes)

    def momenta(self, layout: Layout) -> Integers:
        """The node Q of each channel."""
        limits = len(self.origin_weights) if layout.signs[0] != layout.signs[1] else 0
        return np.concatenate([np.arange(self.mesh.size), np.zeros(limits, dtype=np.intp)])

    def shape(self, layout: Layout) -> tuple[int, int, int]:
        x, y, z, w = self.bands(layout)
        return len(self.momenta(layout)), self.mesh.size * x * y, self.mesh.size * z * w

    @cached_property
    def weights(self) -> Reals:
        """The weight of each channel in a sum over momentum transfers."""
        weights = np.append(np.ones(self.mesh.size), self.origin_weights)
        weights[0] = not len(self.origin_weights)
        return weights

    def settle(self, tensor: Array) -> Array:
        """Make channel 0 the weighted sum of its limits, in place."""
        if len(tensor) > self.mesh.size:
            tensor[0] = np.tensordot(self.origin_weights, tensor[self.mesh.size :], 1)
        return tensor

    def slot_momenta(self, layout: Layout) -> list[Integers]:
        """The nodes of x, y, z and w, broadcastable to [channel, k_x, k_z]."""
        sx, sy, sz, sw = layout.signs
        nodes, channel = np.arange(self.mesh.size), self.momenta(layout)[:, None, None]
        kx, kz = nodes[None, :, None], nodes[None, None, :]
        return [kx, self._add(sy, channel, -sx * sy, kx), kz, self._add(-sw, channel, -sz * sw, kz)]

    def row_momenta(self, layout: Layout) -> Integers:
        """The nodes of x and of y, as [slot, channel, k_x, 1]."""
        if layout not in self._row_momenta:
            self._row_momenta[layout] = np.stack(
                np.broadcast_arrays(*self.slot_momenta(layout)[:2])
            )
        return self._row_momenta[layout]

    def by_row_momentum(self, layout: Layout, slot: int) -> tuple[Integers, Integers]:
        """An index into [channel, k_x] that sorts each channel by the node of x or of y."""
        momenta = self.row_momenta(layout)[slot, :, :, 0]
        return np.arange(len(momenta))[:, None], momenta.argsort(axis=1)

    @cached_property
    def _row_momenta(self) -> dict[Layout, Integers]:
        return {}

    def gather(self, source: Layout, order: tuple[int, ...]) -> Integers:
        """Where each element of the layout `source.permuted(order)` lies in the flat source."""
        target, nk = source.permuted(order), self.mesh.size
        k = dict(zip(order, self.slot_momenta(target), strict=True))
        channel = self._add(source.signs[0], k[0], source.signs[1], k[1])
        if set(order[:2]) in ({0, 1}, {2, 3}):
            channel[nk:] = np.arange(nk, len(channel))[:, None, None]
        x, y, z, w = self.bands(source)
        columns = nk * z * w
        start = (channel * nk + k[0]) * (x * y * columns) + k[2] * (z * w)
        within = np.tensordot([y * columns, columns, w, 1], np.indices((x, y, z, w)), 1)
        index = start[:, :, None, None, :, None, None] + within.transpose(order)[:, :, None]
        return np.asarray(index.reshape(self.shape(target)))

    def _add(
        self, first_sign: int, first: Integers, second_sign: int, second: Integers
    ) -> Integers:
        first = first if first_sign > 0 else self.mesh.negatives[first]
        second = second if second_sign > 0 else self.mesh.negatives[second]
        return self.mesh.sums[first, second]
