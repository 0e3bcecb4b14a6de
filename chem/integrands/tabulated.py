"""A diagram of one variable from `band_tables`, with no eigenproblem and no FFT at its nodes."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from chem.integrands.band_tables import NEGLIGIBLE, Band, band_table, on_plane
from chem.integrands.evaluation import BoundDiagram, contract, denominators
from quadsing.arrays import Array, Reals
from quadsing.contractions.expressions import Tensor
from quadsing.integrands.poles.polynomials import axis_nodes
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap
from quadsing.plane_waves.grid import Grid

#: The three coordinates of some momenta, as arrays that broadcast to nodes [l, m, n].
#: The first two do not vary with n, nor the third with l.
Coordinates = Sequence[Reals]

#: So many Fourier coefficients are held at a time, which keeps them in the processor's cache.
_BATCH = 2**15


@dataclass(frozen=True, eq=False)
class Tabulated:
    """The same function as `bound`, with the same phases. `bands` are those of each index."""

    bound: BoundDiagram
    bands: Mapping[str, list[Band]]

    @classmethod
    def of(cls, bound: BoundDiagram) -> "Tabulated | None":
        """None for two variables, or if one of the bands has no table."""
        if bound.diagram.variables > 1:
            return None
        bands: dict[str, list[Band]] = {x: [] for x in bound.diagram.momenta}
        for x, tables in bands.items():
            for number in bound.bands[x]:
                if (table := band_table(bound.system, number)) is None:
                    return None
                tables.append(table)
        return cls(bound, bands)

    def at(self, points: Reals) -> Array:
        """The value at fractional points [point, coordinate]."""
        return self._value([x.reshape(1, -1, 1) for x in points.T]).ravel()

    def on_meshes(self, meshes: Sequence[Mesh]) -> Array:
        """[node]. Of two nodes that a mirror relates, one is computed."""
        (mesh,) = meshes
        halves, images, signs = [], [], []
        for axis, x, parity in zip(self.bound.axes, axis_nodes(mesh), self._parities, strict=True):
            x = wrap(x)
            folded = abs(x) if parity else x
            _, first, which = np.unique(folded.round(12), return_index=True, return_inverse=True)
            halves.append(folded[first].reshape(np.where(np.arange(3) == axis, -1, 1)))
            images.append(which)
            signs.append(np.where(folded == x, 1, parity))
        values = self._value(halves).reshape([half.size for half in halves])
        return np.ravel(values[np.ix_(*images)] * math.prod(np.ix_(*signs)))

    @cached_property
    def _parities(self) -> list[int]:
        """1 or −1 if the function is even or odd in a coordinate, as for k on an axis; else 0."""
        d = len(self.bound.axes)
        points = np.random.default_rng(0).random((4, d)) * (1 - 2 * np.eye(d + 1, d))[:, None]
        *mirrored, plain = self.at(points.reshape(-1, d)).reshape(d + 1, -1)
        limit = 100 * NEGLIGIBLE * abs(plain).max()
        return [
            next((sign for sign in (1, -1) if abs(each - sign * plain).max() < limit), 0)
            for each in mirrored
        ]

    def _value(self, variable: Sequence[Reals]) -> Array:
        bound, momenta = self.bound, {}
        for x, momentum in bound.diagram.momenta.items():
            k = [np.full((1, 1, 1), part) for part in momentum[2:] @ bound.fixed]
            for axis, nodes in zip(bound.axes, variable, strict=True):
                k[axis] = k[axis] + momentum[0] * nodes if momentum[0] else k[axis]
            momenta[x] = k
        factors = bound.diagram.factors
        values = [self._factor(factor, momenta) for factor in factors]
        return np.asarray(bound.scale * contract(["".join(f.vertices) for f in factors], values))

    def _factor(self, factor: Tensor, momenta: Mapping[str, Coordinates]) -> Array:
        """[node..., p, r, s, q] for the vertices (p r) and (s q)."""
        legs = "".join(factor.vertices)
        values = self._eris(factor, momenta)
        for x, conjugated in zip(legs, (True, False, False, True), strict=True):
            if x in self.bound.diagram.open_indices:  # The phases of the others cancel.
                phases = self._phases(x, momenta[x])[..., None, None, None, None]
                values = values * (phases.conj() if conjugated else phases)
        if factor.unknown:
            energies = ([band.energies(momenta[x]).real for band in self.bands[x]] for x in legs)
            values = values / denominators(*(np.stack(each, -1) for each in energies))
        return values

    def _phases(self, index: str, k: Coordinates) -> Array:
        """From the table's gauge to the diagram's."""
        bound, grid = self.bound, self.bound.system.plane_waves
        anchor = bound.anchors[tuple(bound.diagram.momenta[index][2:])].only(bound.bands[index])
        peak = [*map(int, np.unravel_index(anchor.peak, grid.shape))]
        points = np.stack(np.broadcast_arrays(*k), axis=-1)
        return anchor.gauge(points, self.bands[index][0].states(k, peak), grid)

    def _eris(self, factor: Tensor, momenta: Mapping[str, Coordinates]) -> Array:
        p, r = factor.vertices[0]
        q = [wrap(after - before) for before, after in zip(momenta[p], momenta[r], strict=True)]
        if not self.bound.diagram.transfer(factor)[0]:
            q = [each[:1, :1, :1] for each in q]

        def vertex(left: str, right: str) -> list[_Modes]:
            pairs = itertools.product(self.bands[left], self.bands[right])
            return [
                _Modes(rho.core, *(rho.factor(n, momenta[left][n], q[n]) for n in range(3)))
                for rho in itertools.starmap(Band.density_with, pairs)
            ]

        first, second = (vertex(left, right) for left, right in factor.vertices)
        values = _coulomb(self.bound.system.plane_waves, q, first, second)
        counts = [len(self.bands[x]) for x in "".join(factor.vertices)]
        return values.reshape(*values.shape[:3], *counts)


class _Modes(NamedTuple):
    """A `Density` at the nodes. Each factor is [l, m, n, G, a]."""

    core: Array
    x: Array
    y: Array
    z: Array


def _coulomb(grid: Grid, q: Coordinates, first: list[_Modes], second: list[_Modes]) -> Array:
    """Σ_G ρ ρ'* 4π |Ω| / |q + G|² as [l, m, n, ρ, ρ'], with the aliases of `Grid.green`."""
    x, y, z = (
        (each[..., None] + np.arange(count) + count / 2) % count - count / 2
        for each, count in zip(q, grid.shape, strict=True)
    )
    # |Q|² = flat + z (slope + g_33 z), where flat and slope are [l, m, 1, G_1 G_2].
    x, y, g = x[..., None], y[..., None, :], grid.metric
    flat = x * (g[0, 0] * x + 2 * g[0, 1] * y) + g[1, 1] * y * y
    slope = 2 * (g[0, 2] * x + g[1, 2] * y)
    flat, slope = (each.reshape(*each.shape[:3], -1) for each in (flat, slope))
    kept = _matter([[rho.z for rho in v] for v in (first, second)], z * z)
    z = z[0][..., kept, None]
    along = [[rho.z[0][..., kept, :] for rho in v] for v in (first, second)]
    nodes = np.broadcast_shapes(*(a.shape[:3] for v in (first, second) for a in v[0][1:]))
    values = np.empty((*nodes, len(first), len(second)), np.result_type(first[0].x))
    for slab in range(nodes[0]):
        planes = [
            [on_plane(rho.core, _cut(rho.x, slab), _cut(rho.y, slab))[:, 0] for rho in v]
            for v in (first, second)
        ]
        kept = _matter(planes, _cut(flat, slab) / g.diagonal().min())
        planes = [[plane[:, kept].swapaxes(1, 2) for plane in v] for v in planes]
        flats, slopes = (_cut(each, slab)[..., None, kept] for each in (flat, slope))
        step = max(1, _BATCH // (nodes[2] * z.shape[2] * flats.shape[-1]))
        for start in range(0, nodes[1], step):
            rows = slice(start, start + step)
            height = _cut(z, rows)
            tilt = _cut(slopes, rows) if g[:2, 2].any() else 0
            squares = _cut(flats, rows) + height * (tilt + g[2, 2] * height)
            if squares[:, :, 0, 0].min() < ROUNDING**2 * g.trace():
                squares[squares < ROUNDING**2 * g.trace()] = np.inf
            left, right = (
                [_whole(_cut(a, rows), _cut(b, rows)) for a, b in zip(*v, strict=True)]
                for v in zip(along, planes, strict=True)
            )
            for i, rho in enumerate(left):
                potential = rho / squares.reshape(*squares.shape[:2], -1)
                for j, other in enumerate(right):
                    values[slab, rows, :, i, j] = np.vecdot(other, potential)
    return 4 * np.pi * grid.volume * values


def _whole(z: Array, plane: Array) -> Array:
    """[m, n, G] from z[m, n, G_3, c] and plane[m, c, G_1 G_2], by one large product for each m."""
    modes = z.reshape(len(z), -1, z.shape[-1]) @ plane
    return np.asarray(modes.reshape(len(modes), z.shape[1], -1))


def _matter(vertices: list[list[Array]], squares: Reals) -> Array:
    """Which G may add more than a negligible part, from factors [..., G, a]. G = 0 is kept."""

    def lengths(factor: Array) -> Reals:
        return np.asarray(np.vecdot(factor, factor).real.reshape(-1, factor.shape[-2]).max(axis=0))

    sizes = np.sqrt(math.prod(np.max([*map(lengths, v)], axis=0) for v in vertices))
    sizes /= np.maximum(squares.reshape(-1, len(sizes)).min(axis=0), 1)
    sizes[0] = sizes.max()
    return np.asarray(sizes >= NEGLIGIBLE * sizes[0])


def _cut(array: Array, part: int | slice) -> Array:
    """A part of the first axis, which may be one that broadcasts."""
    if len(array) > 1:
        return np.asarray(array[part])
    return array if isinstance(part, slice) else np.asarray(array[0])
