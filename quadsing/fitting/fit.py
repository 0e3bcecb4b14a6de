"""Interpolative separable fitting of the Green's function 1/r between products of Bloch waves.

A product ρ = ψ*_k ψ'_k+q is fitted as ρ(r) ≈ Σ_I ρ(x_I) ξ_I^q(r), by least squares over all k (Lu
and Ying, J. Comput. Phys. 302, 329; Yeh and Morales, J. Chem. Theory Comput. 19, 6197). Then

    Σ_G v(q + G) ρ(q + G) ρ'*(q + G) ≈ Σ_IJ ρ(x_I) W^q[I, J] ρ'*(x_J).

The normal equations are a convolution over k, and one q of each star gives the others.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import scipy.linalg
from scipy import fft
from scipy.linalg.blas import zherk

from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.convolution import phases, transform
from quadsing.fitting.points import Family, Motions
from quadsing.fitting.sphere import Sphere
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread

#: The bytes of right sides that are held at once.
BATCH = 1.5e9
#: Tikhonov's term, relative to the diagonal. Few waves have fewer products than there are points.
_DAMPING = 1e-13


@dataclass(frozen=True, eq=False)
class Stars:
    """For each node q of an unshifted mesh: q = sign · source @ matrices[g]^-T."""

    mesh: Mesh
    motions: Motions

    @cached_property
    def ways(self) -> Integers:
        """The source node, g and the sign, [node, 3]."""
        options = [
            (image, g, sign)
            for g, matrix in enumerate(self.motions.matrices)
            for sign in (1, -1)
            if (image := self.mesh.image(sign * matrix.T)) is not None
        ]
        sources = np.array([image for image, _, _ in options])
        moves = np.array([option[1:] for option in options])
        return np.column_stack([sources.min(axis=0), moves[sources.argmin(axis=0)]])

    @cached_property
    def sources(self) -> Integers:
        return np.unique(self.ways[:, 0])

    def back(self, momenta: Reals) -> tuple[Integers, Reals]:
        """The source of each momentum Q = q + G, and the momentum that it comes from there."""
        source, g, sign = self.ways[self.mesh.nodes_at(momenta)].T
        return source, sign[:, None] * np.einsum("nij,nj->ni", self.motions.matrices[g], momenta)


@dataclass(frozen=True, eq=False)
class Fit:
    """W^q for the nodes q of a mesh, and the Fourier coefficients of ξ at some `momenta`."""

    stars: Stars
    points: Reals
    kernels: Array  # [star, I, J]
    momenta: Reals
    #: ξ_I at the momentum that each of `momenta` comes from, [momentum, I].
    coefficients: Array

    @property
    def mesh(self) -> Mesh:
        return self.stars.mesh

    def kernel(self, q: Reals) -> Array:
        """W^q[I, J], without the term q + G = 0."""
        star, order, phase, sign = self._way(q)
        moved = self.kernels[star][np.ix_(order, order)]
        return np.asarray((moved if sign > 0 else moved.conj()) * np.outer(phase, phase.conj()))

    def root(self, q: Reals) -> Array:
        """R[I, P] with W^q = R R†."""
        star, order, phase, sign = self._way(q)
        if star not in self._roots:
            values, vectors = np.linalg.eigh(self.kernels[star])
            self._roots[star] = vectors[:, values > 0] * np.sqrt(values[values > 0])
        moved = self._roots[star][order]
        return np.asarray((moved if sign > 0 else moved.conj()) * phase[:, None])

    def modes(self, momenta: Reals) -> Array | None:
        """∫_cell ξ_I exp(−i Q·r) as [Q, I]; None unless all these Q are among `momenta`."""
        same = abs(momenta[:, None] - self.momenta).max(axis=2) < 1e3 * ROUNDING
        if not same.any(axis=1).all():
            return None
        modes = []
        for momentum, index in zip(momenta, same.argmax(axis=1), strict=True):
            _, order, phase, sign = self._way(momentum)
            shift = self.stars.motions.shifts[self.stars.ways[self.mesh.nodes_at(momentum), 1]]
            moved = self.coefficients[index, order]
            turn = np.exp(-2j * np.pi * momentum @ shift)
            modes.append((moved if sign > 0 else moved.conj()) * phase * turn)
        return np.array(modes)

    def _way(self, q: Reals) -> tuple[int, Integers, Array, int]:
        source, g, sign = self.stars.ways[self.mesh.nodes_at(q)]
        if g not in self._moves:
            order, cells = self.stars.motions.permutation(g, self.points)
            self._moves[g] = np.argsort(order), cells[np.argsort(order)]
        order, cells = self._moves[g]
        star = int(np.searchsorted(self.stars.sources, source))
        return star, order, np.exp(2j * np.pi * cells @ q), sign

    @cached_property
    def _moves(self) -> dict[int, tuple[Integers, Reals]]:
        return {}

    @cached_property
    def _roots(self) -> dict[int, Array]:
        return {}


def solve(
    family: Family,
    points: Reals,
    sphere: Sphere,
    stars: Stars,
    training: Mesh,
    momenta: Reals,
    executor: Executor | None = None,
) -> Mapping[str, Array]:
    """The `kernels` and `coefficients` of a `Fit` to the products on `training`.

    That mesh is unshifted, and holds the mesh of `stars`.
    """
    sources, origins = stars.back(momenta)
    transfers = wrap(stars.mesh.points[stars.sources])
    kernels = np.empty((len(transfers), len(points), len(points)), dtype=complex)
    coefficients = np.empty((len(momenta), len(points)), dtype=complex)
    for batch, sides in _normal_equations(family, points, training, transfers):
        wanted = [sources == stars.sources[star] for star in batch]
        tasks = list(zip(transfers[batch], sides, (origins[each] for each in wanted), strict=True))
        solved = spread(partial(_at_transfer, sphere), tasks, executor, "Interpolated fit")
        for star, each, result in zip(batch, wanted, solved, strict=True):
            kernels[star], coefficients[each] = result
    return {"kernels": kernels, "coefficients": coefficients}


def _normal_equations(
    family: Family, points: Reals, mesh: Mesh, transfers: Reals
) -> Iterator[tuple[Integers, Array]]:
    """Batches of Σ ρ*(x_I) ρ(r) as [q, r, I]. The first values of r are the points themselves.

    The sum is the transform of G(x_I, r + R)², for the propagator G of the family. G is real, so
    two points share one complex transform.
    """
    half, source = np.unique(np.minimum(range(mesh.size), mesh.negatives), return_inverse=True)
    k, size = mesh.points[half], len(points)
    reverse = np.where(mesh.negatives < np.arange(mesh.size))[0]

    def unfolded(values: Array) -> Array:
        values = values[source]
        values[reverse] = values[reverse].conj()
        return values

    on_grid, at_points = family.on_grid(k), family.at(k, points)
    blocks = [
        values[..., start : start + 32]
        for values in (at_points, on_grid)
        for start in range(0, values.shape[-1], 32)
    ]
    starts = np.cumsum([0] + [block.shape[-1] for block in blocks])
    padded = np.pad(unfolded(at_points).conj(), [(0, 0), (0, 0), (0, size % 2)])
    packed = padded[..., ::2] + 1j * padded[..., 1::2]
    width = max(24, 2**17 // (32 * mesh.size))

    def fill(sides: Array, waves: Reals, n: int) -> None:
        block = unfolded(blocks[n]).mT
        for start in range(0, packed.shape[-1], width):
            real = transform(block @ packed[..., start : start + width], mesh.shape, 1).view(float)
            sums = np.tensordot(waves, np.square(real, out=real), 1)
            part = sides[:, starts[n] : starts[n + 1], 2 * start : 2 * (start + width)]
            part.real, part.imag = sums

    count = -(-16 * len(transfers) * int(starts[-1]) * size // int(BATCH))
    for batch in np.array_split(np.arange(len(transfers)), min(count, len(transfers))):
        waves = phases(mesh, mesh.nodes_at(transfers[batch]))
        sides = np.empty((len(batch), starts[-1], padded.shape[-1]), dtype=complex)
        spread(partial(fill, sides, np.stack([waves.real, waves.imag])), range(len(blocks)))
        yield batch, sides[..., :size]


def _at_transfer(sphere: Sphere, task: tuple[Reals, Array, Reals]) -> tuple[Array, Array]:
    q, sides, momenta = task
    size, grid = sides.shape[1], sphere.grid
    gram = sides[:size].T
    lower = np.linalg.cholesky(gram + _DAMPING * gram.diagonal().real.max() * np.eye(size))
    periodic = (sides[size:] * grid.wave(-q)[:, None]).reshape(*grid.shape, size)
    modes = fft.fftn(periodic, axes=(0, 1, 2), overwrite_x=True).reshape(-1, size)
    inverse = scipy.linalg.solve_triangular(lower, np.eye(size), lower=True)
    scale, (nodes, green) = grid.volume / grid.size, sphere.green(q)
    # Solving first keeps the condition number from being squared.
    whitened = scipy.linalg.solve_triangular(
        lower, (modes[nodes] * (scale * np.sqrt(green))[:, None]).T, lower=True, check_finite=False
    )
    upper = zherk(1.0, whitened)
    kernel = inverse.conj().T @ (upper + np.triu(upper, 1).conj().T) @ inverse
    wanted = modes[Mesh(grid.shape).number(np.rint(momenta - q).astype(np.intp))] * scale
    return (kernel + kernel.conj().T) / 2, wanted @ inverse.T @ inverse.conj()
