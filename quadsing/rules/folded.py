"""The trapezoidal rule on one node of each orbit under a function's symmetries.

The nodes lie half a step from a centre, and are bent: x = t − a sin(2πqt) / 2πq, with the weight
dx/dt. That keeps the symmetries, and the powers of the error at singular points centre + n/q. But
no wave is constant on such nodes, so two meshes never alias alike.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from quadsing.arrays import Array, Reals

_BEND = 0.0137
_RUN = 2**16


@dataclass(frozen=True)
class Symmetry:
    """About `centre`, a function is even along `mirrors`, and the same in `alike` axes."""

    centre: tuple[float, ...]
    mirrors: frozenset[int] = frozenset()
    alike: tuple[tuple[int, ...], ...] = ()

    @cached_property
    def order(self) -> int:
        return (1 << len(self.mirrors)) * math.prod(math.factorial(len(a)) for a in self.alike)

    def count(self, m: int) -> int:
        """The number of orbits on a mesh of m points an axis."""
        return math.prod(math.comb(-(-m // k) + n - 1, n) for k, n in self._groups)

    @cached_property
    def _groups(self) -> list[tuple[int, int]]:
        """For each set of alike axes, and each other axis: how it is folded, and its size."""
        singles = [(a,) for a in range(len(self.centre)) if not any(a in s for s in self.alike)]
        return [(1 + (axes[0] in self.mirrors), len(axes)) for axes in (*self.alike, *singles)]


def bent_line(m: int, period: int = 1) -> tuple[Reals, Reals]:
    """The m nodes in [0, 1) and their weights."""
    t = (np.arange(m) + 0.5) / m
    angles, bend = 2 * np.pi * period * t, _BEND * (m > period)
    return t - bend * np.sin(angles) / (2 * np.pi * period), (1 - bend * np.cos(angles)) / m


def folded_nodes(symmetry: Symmetry, m: int, period: int = 1) -> Iterator[tuple[Reals, Reals]]:
    """Runs of points [point, axis] in the cell [0, 1), and weights that sum to one in all."""
    first = np.arange(-(-m // 2) if 0 in symmetry.mirrors else m)
    for leading in np.array_split(first, min(len(first), -(-symmetry.count(m) // _RUN))):
        yield _orbits(symmetry, m, period, leading)


@lru_cache(maxsize=8)
def joined_nodes(
    symmetry: Symmetry, sizes: tuple[int, ...], period: int
) -> tuple[Reals, Reals, Array]:
    """The points and weights of several small meshes, and where each but the first begins."""
    points, weights = zip(
        *(run for m in sizes for run in folded_nodes(symmetry, m, period)), strict=True
    )
    return (
        np.concatenate(points),
        np.concatenate(weights),
        np.cumsum([symmetry.count(m) for m in sizes])[:-1],
    )


def _orbits(symmetry: Symmetry, m: int, period: int, leading: Array) -> tuple[Reals, Reals]:
    """The nodes whose first index is among `leading`. Along alike axes the indices never rise."""
    x, line = bent_line(m, period)
    half = (line * np.where(2 * np.arange(m) + 1 == m, 1, 2))[: -(-m // 2)]
    before = {b: (a, n + 2) for s in symmetry.alike for n, (a, b) in enumerate(zip(s, s[1:]))}  # noqa: B905, RUF007
    indices, repeats = [leading], [np.ones(len(leading))]
    weights = (half if 0 in symmetry.mirrors else line)[leading]
    for axis in range(1, len(symmetry.centre)):
        along = half if axis in symmetry.mirrors else line
        partner, rank = before.get(axis, (0, 1))
        counts = indices[partner] + 1 if rank > 1 else np.full(len(weights), len(along))
        parents = np.repeat(np.arange(len(weights)), counts)
        new = np.arange(len(parents)) - (np.cumsum(counts) - counts)[parents]
        indices, repeats = [n[parents] for n in indices], [n[parents] for n in repeats]
        # The multinomial coefficient, built up one index at a time.
        repeats.append(1 + (rank > 1) * (new == indices[partner]) * repeats[partner])
        weights = weights[parents] * along[new] * rank / repeats[-1]
        indices.append(new)
    coordinates = [((x + c) % 1)[n] for n, c in zip(indices, symmetry.centre, strict=True)]
    return np.stack(coordinates, axis=1), weights
