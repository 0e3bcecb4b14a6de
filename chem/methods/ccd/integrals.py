"""Blocks of ERIs for CCD, from the Coulomb factors."""

import numpy as np

from chem.methods.reference import Reference
from quadsing.arrays import Array
from quadsing.contractions.layouts import Layout, Space
from quadsing.plane_waves.factors import factors_at, half_of_transfers
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread

#: A pair of orbital spaces: 0 is the occupied one and 1 the virtual one.
Vertex = tuple[int, ...]
_VERTICES: list[Vertex] = [(0, 0), (0, 1), (1, 0), (1, 1)]
_LADDERS = _VERTICES[::3]


class Integrals:
    """⟨PQ|RS⟩ / Nk in the layout (P R | S Q).

    With ERIs and amplitudes both divided by Nk, the equation has no other factors of Nk.
    """

    def __init__(self, reference: Reference, executor: Executor | None = None) -> None:
        regauged = reference.regauged
        self.reference = reference = regauged or reference
        mesh, bands = reference.transfers, (reference.occupied.count, reference.virtual.count)
        weights = reference.heads.weights if reference.heads else np.empty(0)
        self.space = Space(mesh, bands, weights, time_reversal=regauged is not None)
        sides = reference.occupied, reference.virtual
        self.pairs = {vertex: (sides[vertex[0]], sides[vertex[1]]) for vertex in _VERTICES}
        #: For each node that the correction changes: its weights, and the densities of ladders.
        self.kernel = {
            q: (weights, {v: reference.system.densities(self.pairs[v], at) for v in _LADDERS})
            for q, (at, weights) in reference.correction.kernel(reference.system, mesh).items()
        }
        halves, factors = half_of_transfers(mesh), reference.system.factors(*self.pairs.values())
        built = spread(factors, list(mesh.points[halves]), executor, "Coulomb factors")
        self.factors = {
            vertex: dict(zip(halves, blocks, strict=True))
            for vertex, blocks in zip(_VERTICES, zip(*built, strict=True), strict=True)
        }
        columns = [each for blocks in built for each in blocks]
        columns += [each for _, densities in self.kernel.values() for each in densities.values()]
        columns += [reference.heads.columns] if reference.heads else []
        self._complex = not self.space.real and any(map(np.iscomplexobj, columns))

    def __call__(self, layout: Layout) -> Array:
        space, vertices = self.space, (layout.ranges[:2], layout.ranges[2:])
        blocks = np.empty(space.shape(layout), complex if self._complex else float)

        def fill(channel: int) -> None:
            q = space.mesh.negatives[space.momenta(layout)[channel]]
            matrix = _outer(*(self._factor(vertex, q) for vertex in vertices))
            if extra := self._correction(vertices, q, channel - len(space.stored)):
                matrix = matrix + _outer(*extra)
            np.divide(matrix.real if space.real else matrix, space.mesh.size, out=blocks[channel])

        spread(fill, range(len(blocks)))
        return space.settle(blocks)

    def _factor(self, vertex: Vertex, q: int) -> Array:
        """B[k, p, r, P]. At −q it comes from the opposite vertex at q."""
        stored = self.factors[vertex if q in self.factors[vertex] else vertex[::-1]]
        return factors_at(stored, self.space.mesh, q)

    def _correction(self, vertices: tuple[Vertex, Vertex], q: int, direction: int) -> list[Array]:
        """Further columns for the two factors: heads in ring terms, the kernel in ladders."""
        heads = self.reference.heads
        if vertices[0][0] != vertices[0][1]:
            if heads is None or direction < 0:
                return []
            column = heads.columns[direction][..., None]
            return [-column.conj().swapaxes(1, 2) if virtual else column for virtual, _ in vertices]
        if q not in self.kernel:
            return []
        weights, densities = self.kernel[q]
        return [densities[vertices[0]] * weights, densities[vertices[1]]]


def _outer(left: Array, right: Array) -> Array:
    width = left.shape[-1]
    return np.asarray(left.reshape(-1, width) @ right.reshape(-1, width).conj().T)
