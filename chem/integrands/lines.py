"""The lines of a diagram, and the ERI that joins four of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.lattices.mesh import wrap
from quadsing.plane_waves.compression import Compressor, Products
from quadsing.plane_waves.grid import Grid
from quadsing.runtime.threads import spread

_BATCH = 32


@dataclass(frozen=True, eq=False)
class Line:
    """The orbitals that one index takes. `labels` says which k-point belongs to each node."""

    k: Reals  # [n, axis]
    energies: Reals  # [n, band]
    states: Array  # [n, band, r]
    labels: Integers

    def only(self, bands: range) -> "Line":
        kept = slice(bands.start, bands.stop)
        return replace(self, energies=self.energies[:, kept], states=self.states[:, kept])

    def with_fixed_phases(self, grid: Grid) -> "Line":
        """Phases that follow from the orbitals, where an eigensolver's change with k and machine.

        Each periodic part gets a positive overlap with one function that has no symmetry.
        """
        lopsided = np.exp(np.cos(2 * np.pi * grid.points - [0.5, 0.7, 1.1]).sum(-1))
        overlap = self.states @ (lopsided * grid.wave(-wrap(self.k)))[..., None]
        if grid.inversion:  # Only a sign is free, and an odd orbital's overlap is imaginary.
            phases = np.where(overlap.real + overlap.imag < 0, -1, 1)
        else:
            phases = np.exp(-1j * np.angle(overlap))
        return replace(self, states=self.states * phases)

    def in_gauge_of(self, anchor: "Line", grid: Grid) -> "Line":
        """One band, with the phase that `anchor` has where it is largest.

        This gauge is periodic in k, and smooth wherever the band is isolated and does not vanish
        at that point.
        """
        phases = anchor.gauge(self.k, self.states[:, 0, anchor.peak], grid)
        return replace(self, states=self.states * phases[:, None, None])

    @property
    def peak(self) -> int:
        """The grid point where the first orbital is largest."""
        # Of equal lobes the first is taken, where rounding would take any.
        sizes = abs(self.states[0, 0])
        return int(np.argmax(sizes > (1 - 1e-6) * sizes.max()))

    def gauge(self, k: Reals, at_peak: Array, grid: Grid) -> Array:
        """The phases that `in_gauge_of(self)` gives to orbitals with these values at `peak`."""
        overlap = at_peak.conj() * self.states[0, 0, self.peak]
        if not grid.inversion:
            return np.asarray(np.exp(1j * np.angle(overlap)))
        # Only a sign is free. Away from the centre of inversion the phase would wind with k.
        winding = np.exp(2j * np.pi * (k - self.k[0]) @ np.round(grid.points[self.peak]))
        return np.where((overlap * winding).real < 0, -1, 1)


def pointwise_eris(grid: Grid, legs: Sequence[Line]) -> Array:
    """⟨p q|r s⟩ as [node..., p, r, s, q] for the legs (p, r, s, q), by FFTs at each node."""
    labels = np.stack(np.broadcast_arrays(*(leg.labels for leg in legs)))
    flat, (p, r, s, q) = labels.reshape(4, -1), legs
    blocks = []
    for kp, kr, ks, kq in np.split(flat, range(_BATCH, flat.shape[1], _BATCH), axis=1):
        transfer = (r.k[kr] - p.k[kp])[:, None, None]
        first = grid.factors(p.states[kp, :, None].conj() * r.states[kr, None], transfer)
        second = grid.factors(s.states[ks, :, None].conj() * q.states[kq, None], transfer)
        rows, columns = (b.reshape(len(b), -1, grid.size) for b in (first, second))
        blocks.append(rows @ columns.conj().swapaxes(1, 2))
    return np.concatenate(blocks).reshape(*labels.shape[1:], *_counts(legs))


def double_sum_eris(
    grid: Grid, legs: Sequence[Line], transfers: Integers, tolerance: float
) -> Array:
    """The same over a square of nodes, with one compression for each label in `transfers`."""
    shape = np.broadcast_shapes(*(leg.labels.shape for leg in legs))
    transfers = np.broadcast_to(transfers, shape).ravel()
    groups = np.argsort(transfers, kind="stable").reshape(transfers.max() + 1, -1)

    def distinct(group: Integers) -> tuple[Reals, list[tuple[Integers, Integers]], list[Integers]]:
        """The group's transfer, each vertex's distinct pairs of k, and the pair of each node."""
        nodes = np.divmod(group, shape[1])
        labels = [np.broadcast_to(leg.labels, shape)[nodes] for leg in legs]
        selection, rows = [], []
        # At a fixed transfer, either k-point of a vertex determines the other.
        for left, right in (labels[:2], labels[2:]):
            partner = np.full(left.max() + 1, -1)
            partner[left] = right
            used = partner >= 0
            selection.append((np.flatnonzero(used), partner[used]))
            rows.append((np.cumsum(used) - 1)[left])
        return legs[1].k[labels[1][0]] - legs[0].k[labels[0][0]], selection, rows

    def evaluate(group: Integers) -> Array:
        q, selection, (left, right) = distinct(group)
        first, second = (b.reshape(len(b), -1, b.shape[-1]) for b in compress(q, selection))
        if len(first) * len(second) <= len(group):
            return np.asarray(np.tensordot(first, second.conj(), (2, 2))[left, :, right])
        return np.asarray(first[left] @ second[right].conj().swapaxes(1, 2))

    products = Products([(legs[0].states, legs[1].states), (legs[2].states, legs[3].states)])
    compress = Compressor(
        grid, products, *distinct(groups[int(0.382 * len(groups))])[:2], tolerance
    )
    grouped = np.concatenate(spread(evaluate, list(groups), description="Momentum transfers"))
    values = np.empty_like(grouped)
    values[groups.ravel()] = grouped
    return values.reshape(*shape, *_counts(legs))


def _counts(legs: Sequence[Line]) -> list[int]:
    return [leg.states.shape[1] for leg in legs]
