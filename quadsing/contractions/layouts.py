"""Four-index tensors that conserve momentum, stored as one matrix for each channel.

In the layout (x y | z w), with signs s that say which momenta leave, the channel is
Q = s_x k_x + s_y k_y. Rows are (k_x, x, y) and columns (k_z, z, w). A contraction over a shared
pair of indices is then a batch of matrix products.

Under time reversal the channel −Q is the conjugate of Q, with every k negated, and is not stored.

A correction may replace q = 0 by its limits along several directions. These follow the mesh's
channels wherever Q is a momentum transfer, and channel 0 then holds their weighted sum.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.contractions.expressions import FIRST_RANGE, Expression
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.threads import spread


@dataclass(frozen=True)
class Layout:
    signs: tuple[int, ...]
    #: The range of each index: 0 for the first, 1 for the second.
    ranges: tuple[int, ...]

    @classmethod
    def of(cls, expression: Expression, indices: str) -> "Layout":
        ranges = tuple(int(x not in FIRST_RANGE) for x in indices)
        return cls(tuple(expression.signs[x] for x in indices), ranges)

    def permuted(self, order: tuple[int, ...]) -> "Layout":
        return Layout(tuple(self.signs[n] for n in order), tuple(self.ranges[n] for n in order))


@dataclass(frozen=True, eq=False)
class Gather:
    """Where each element lies in a flat source, and −1 for those that are its conjugates."""

    index: Integers
    signs: Array | None

    def __call__(self, source: Array, channels: slice = slice(None)) -> Array:
        part: Array = source.take(self.index[channels], mode="wrap")
        if self.signs is not None:
            part.imag *= self.signs[channels]
        return part


@dataclass(frozen=True, eq=False)
class Space:
    """The sizes and the momentum arithmetic of one calculation."""

    mesh: Mesh
    #: The number of components in each of the two ranges.
    components: tuple[int, int]
    origin_weights: Reals
    time_reversal: bool

    @cached_property
    def stand_ins(self) -> Integers:
        """For each node Q, the one whose channel is stored."""
        nodes = np.arange(self.mesh.size)
        return np.maximum(nodes, self.mesh.negatives) if self.time_reversal else nodes

    @cached_property
    def stored(self) -> Integers:
        """The nodes whose channels are stored, from Q = 0 on."""
        return np.unique(self.stand_ins)

    @property
    def real(self) -> bool:
        """Whether time reversal makes every tensor real, since each k is its own opposite."""
        return self.time_reversal and len(self.stored) == self.mesh.size

    def sizes(self, layout: Layout) -> tuple[int, ...]:
        return tuple(self.components[n] for n in layout.ranges)

    def momenta(self, layout: Layout) -> Integers:
        """The node Q of each channel."""
        limits = len(self.origin_weights) if layout.signs[0] != layout.signs[1] else 0
        return np.concatenate([self.stored, np.zeros(limits, dtype=np.intp)])

    def shape(self, layout: Layout) -> tuple[int, int, int]:
        x, y, z, w = self.sizes(layout)
        return len(self.momenta(layout)), self.mesh.size * x * y, self.mesh.size * z * w

    @cached_property
    def weights(self) -> Reals:
        """The weight of each channel in a sum over momentum transfers."""
        weights = np.append(np.bincount(self.stand_ins)[self.stored], self.origin_weights).astype(
            float
        )
        weights[0] = not len(self.origin_weights)
        return weights

    def settle(self, tensor: Array) -> Array:
        """Make channel 0 the weighted sum of its limits, in place."""
        if len(tensor) > len(self.stored):
            tensor[0] = np.tensordot(self.origin_weights, tensor[len(self.stored) :], 1)
        return tensor

    def over_all_channels(self, operator: Array) -> Array:
        """A two-index operator [k, x, x'], from its weighted sum over the stored channels."""
        if not self.time_reversal:
            return operator
        return np.asarray((operator + operator[self.mesh.negatives].conj()) / 2)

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

    def gather(self, source: Layout, order: tuple[int, ...]) -> Gather:
        """The way from the layout `source` to `source.permuted(order)`."""
        target, nk, stored = source.permuted(order), self.mesh.size, len(self.stored)
        k = dict(zip(order, self.slot_momenta(target), strict=True))
        node = self._add(source.signs[0], k[0], source.signs[1], k[1])
        channel = np.searchsorted(self.stored, self.stand_ins)[node]
        if set(order[:2]) in ({0, 1}, {2, 3}):
            channel[stored:] = np.arange(stored, len(channel))[:, None, None]
        reversed_ = self.stand_ins[node] != node
        kx, kz = (np.where(reversed_, self.mesh.negatives[k[n]], k[n]) for n in (0, 2))
        x, y, z, w = self.sizes(source)
        columns = nk * z * w
        start = (channel * nk + kx) * (x * y * columns) + kz * (z * w)
        within = np.tensordot([y * columns, columns, w, 1], np.indices((x, y, z, w)), 1)
        by_component = np.s_[:, :, None, None, :, None, None]
        start, within = start[by_component], within.transpose(order)[:, :, None]
        index = np.empty(np.broadcast_shapes(start.shape, within.shape), dtype=np.intp)
        spread(lambda n: np.add(start[n], within, out=index[n]), range(len(index)))
        signs = np.broadcast_to(1 - 2 * reversed_.astype(np.int8)[by_component], index.shape)
        shape = self.shape(target)
        return Gather(index.reshape(shape), signs.reshape(shape) if reversed_.any() else None)

    def _add(
        self, first_sign: int, first: Integers, second_sign: int, second: Integers
    ) -> Integers:
        first = first if first_sign > 0 else self.mesh.negatives[first]
        second = second if second_sign > 0 else self.mesh.negatives[second]
        return self.mesh.sums[first, second]
