"""The value of a diagram, at given points or summed over a mesh."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from chem.integrands.diagrams import Diagram
from chem.integrands.lines import Line, double_sum_eris, pointwise_eris
from chem.systems.bands import BandSystem
from quadsing.arrays import Array, Integers, Reals
from quadsing.contractions.expressions import Tensor
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh, combination
from quadsing.runtime.memory import require_mesh_fits
from quadsing.runtime.threads import spread

#: The number of grid values of one band in a batch of points.
_BATCH = 2**17

#: From a momentum that varies: its distinct values, and which of them each node has.
Locate = Callable[[Integers], tuple[Reals, Integers]]


@dataclass(frozen=True, eq=False)
class BoundDiagram:
    """A diagram with its system, its three fixed momenta and the bands of each index."""

    diagram: Diagram
    system: BandSystem
    fixed: Reals
    bands: Mapping[str, range]
    axes: list[int]
    #: The bands at the fixed part of each momentum. Each is solved once, to keep its phases.
    anchors: Mapping[tuple[int, ...], Line]
    scale: complex = 1.0
    #: Other amplitudes than those of CCD(1), from their legs and the volume of a grid point.
    amplitudes: Callable[[Sequence[Line], float], Array] | None = None

    @classmethod
    def of(
        cls,
        diagram: Diagram,
        system: BandSystem,
        fixed: Reals,
        bands: Mapping[str, range],
        axes: list[int],
    ) -> "BoundDiagram":
        parts = sorted({tuple(momentum[2:]) for momentum in diagram.momenta.values()})
        k = np.array(parts) @ fixed
        distinct, which = np.unique(np.round(k % 1.0, 12) % 1.0, axis=0, return_inverse=True)
        energies, states = system.bands(distinct)
        solved = Line(distinct, energies, states, which)
        states = solved.with_fixed_phases(system.plane_waves).states
        label = np.zeros(1, dtype=np.intp)
        anchors = {
            part: Line(k[n, None], energies[m, None], states[m, None], label)
            for n, (part, m) in enumerate(zip(parts, which, strict=True))
        }
        return cls(diagram, system, fixed, bands, axes, anchors)

    @property
    def basis(self) -> Reals:
        """The cell of one variable."""
        vectors = self.system.reciprocal[self.axes]
        return np.asarray(vectors if len(vectors) == 3 else np.linalg.cholesky(vectors @ vectors.T))

    def at(self, points: Reals) -> Array:
        """The value at fractional points [..., coordinate]."""
        flat = np.reshape(points, (-1, self.diagram.variables, len(self.axes)))
        size = max(1, _BATCH // self.system.plane_waves.size)
        batches = spread(self._batch, np.split(flat, range(size, len(flat), size)))
        return np.concatenate(batches).reshape(np.shape(points)[:-1])

    def mean(self, mesh: Mesh) -> complex:
        """The rule, with this mesh for each variable."""
        return self.on_meshes([mesh] * self.diagram.variables).mean().item()  # type: ignore[no-any-return]

    def on_meshes(self, meshes: Sequence[Mesh]) -> Array:
        """[node, ...]. For two variables each orbital is solved once, each transfer compressed."""
        if len(meshes) == 1:
            return self.at(meshes[0].points)
        require_mesh_fits(str(self.diagram), meshes[0].shape, self._memory)
        values = self._value(lambda momentum: combination(meshes, momentum[:2].tolist()))
        return np.broadcast_to(values, [mesh.size for mesh in meshes])

    def _batch(self, points: Reals) -> Array:
        def locate(momentum: Integers) -> tuple[Reals, Integers]:
            return momentum[: points.shape[1]] @ points, np.arange(len(points))

        return self._value(locate) if len(points) else np.empty(0)

    def _value(self, locate: Locate) -> Array:
        @cache
        def solved(momentum: tuple[int, ...]) -> Line:
            if not any(momentum[:2]):
                return self.anchors[momentum[2:]]
            values, labels = locate(np.array(momentum))
            k = np.tile(momentum[2:] @ self.fixed, (len(values), 1))
            k[:, self.axes] += values
            return Line(k, *self.system.bands(k), labels)

        lines = {}
        for x, momentum in self.diagram.momenta.items():
            lines[x] = solved(tuple(momentum)).only(self.bands[x])
            if x in self.diagram.open_indices and momentum[:2].any():
                anchor = self.anchors[tuple(momentum[2:])].only(self.bands[x])
                lines[x] = lines[x].in_gauge_of(anchor, self.system.plane_waves)
        factors = self.diagram.factors
        subscripts = ["".join(factor.vertices) for factor in factors]
        values = [self._factor(factor, lines, locate) for factor in factors]
        return np.asarray(self.scale * contract(subscripts, values))

    def _factor(self, factor: Tensor, lines: Mapping[str, Line], locate: Locate) -> Array:
        """[node..., p, r, s, q] for the vertices (p r) and (s q)."""
        legs = [lines[x] for x in "".join(factor.vertices)]
        grid = self.system.plane_waves
        if factor.unknown and self.amplitudes:
            amplitudes = self.amplitudes(legs, grid.volume / grid.size)
            return amplitudes.real if grid.inversion else amplitudes
        nodes = np.broadcast_shapes(*(leg.labels.shape for leg in legs))
        if len(nodes) == 2 and min(nodes) > 1:
            transfers = locate(self.diagram.transfer(factor))[1]
            values = double_sum_eris(grid, legs, transfers, self.system.tolerance)
        else:
            values = pointwise_eris(grid, legs)
        if factor.unknown:
            values /= denominators(*(leg.energies[leg.labels] for leg in legs))
        return values

    def normalized(self) -> "BoundDiagram":
        """Divided by ⟨AB|IJ⟩ at the same indices, which removes their arbitrary phases."""
        a, i, j, b = (
            self.anchors[tuple(self.diagram.momenta[x][2:])].only(self.bands[x]) for x in "AIJB"
        )
        bare, first, second = (
            pointwise_eris(self.system.plane_waves, legs).item()
            for legs in ([a, i, j, b], [a, i, a, i], [j, b, j, b])
        )
        if abs(bare) < 1e-6 * abs(first * second) ** 0.5:
            raise InputError(
                "⟨AB|IJ⟩ vanishes at these bands and momenta, so the term cannot be divided by it. "
                "Choose others, or pass normalize=False."
            )
        return replace(self, scale=1 / bare)

    def _memory(self, shape: tuple[int, ...]) -> float:
        nk, system = np.prod(shape, dtype=float), self.system
        states = 4 * nk * (system.n_core + system.n_occ + system.n_vir) * system.plane_waves.size
        tables = sum(np.prod([len(self.bands[x]) for x in f.indices]) for f in self.diagram.factors)
        return float(16 * states + nk**2 * (64 + 16 * tables))


def denominators(a: Reals, i: Reals, j: Reals, b: Reals) -> Reals:
    """ε_i + ε_j − ε_a − ε_b as [node..., a, i, j, b], from energies [node..., band]."""
    first, second = i[..., None, :] - a[..., None], j[..., None] - b[..., None, :]
    return first[..., None, None] + second[..., None, None, :, :]


def contract(subscripts: list[str], values: list[Array]) -> Array:
    """Sum over all bands at each node. An open index has a single band."""
    inputs = ",".join("..." + indices for indices in subscripts)
    return np.asarray(np.einsum(f"{inputs}->...", *values, optimize=True))
