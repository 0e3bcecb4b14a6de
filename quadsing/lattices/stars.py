"""Space groups and time reversal, which carry Bloch sums of functions χ_μ from one k to another."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress, product

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap

#: A matrix that an operation changes by less than this, in norm, has that symmetry.
_UNCHANGED = 1e-5


@dataclass(frozen=True, eq=False)
class Operation:
    """x → x @ R + t, perhaps followed by complex conjugation. It takes k to k @ `on_k`."""

    on_k: Integers
    #: The function μ becomes Σ_ν mixing[μ, ν] χ_ν, in the cell `cells[μ]`.
    mixing: Reals
    cells: Reals
    conjugates: bool = False

    def on_states(self, k: Reals, states: Array) -> Array:
        """The images of coefficients [..., n, μ] at k[..., axis]."""
        return self._conjugated(states @ self._matrix(k))

    def on_density(self, k: Reals, density: Array) -> Array:
        matrix = self._matrix(k)
        return self._conjugated(matrix.mT @ density @ matrix.conj())

    def on_operator(self, k: Reals, operator: Array) -> Array:
        inverse = np.linalg.inv(self._matrix(k))
        return self._conjugated(inverse.conj() @ operator @ inverse.mT)

    def on_factors(self, k: Reals, onward: Reals, factors: Array) -> Array:
        """The images of L[n, μ, ν, P] between the k-points k[n] and onward[n]."""
        left, right = np.linalg.inv(self._matrix(k)), np.linalg.inv(self._matrix(onward))
        half = (left.conj() @ factors.reshape(*left.shape[:2], -1)).reshape(factors.shape)
        return self._conjugated(right[:, None] @ half)

    def _matrix(self, k: Reals) -> Array:
        rotated = k @ (-self.on_k if self.conjugates else self.on_k)
        return np.asarray(np.exp(-2j * np.pi * rotated @ self.cells.T)[..., None] * self.mixing)

    def _conjugated(self, values: Array) -> Array:
        return values.conj() if self.conjugates else values


def identity_operation(size: int) -> Operation:
    return Operation(np.eye(3, dtype=np.intp), np.eye(size), np.zeros((size, 3)))


def with_time_reversal(group: Sequence[Operation]) -> list[Operation]:
    return [*group, *(replace(op, on_k=-op.on_k, conjugates=True) for op in group)]


def kept_by(
    groups: Sequence[Sequence[Operation]], mesh: Mesh, density: Array, metric: Array
) -> list[Operation]:
    """Of the first group that leaves D[k, μ, ν] unchanged, the operations that keep its mesh.

    `metric` is the overlap. The last group must be the trivial one.
    """

    points = mesh.points

    def keeps(operation: Operation) -> bool:
        image = mesh.nodes_at(points @ operation.on_k)
        change = (operation.on_density(points, density) - density[image]) @ metric[image]
        return bool(abs(np.einsum("kmn,knm->k", change, change)).max() < _UNCHANGED**2)

    return next(
        group for group in (keeping(mesh, each) for each in groups) if all(map(keeps, group))
    )


def keeping(mesh: Mesh, group: Sequence[Operation]) -> list[Operation]:
    """The operations that carry the mesh into itself."""
    corner = (np.eye(mesh.dim + 1, mesh.dim) + mesh.shift) / mesh.shape  # These nodes span it.
    steps = corner @ np.array([op.on_k for op in group]) * mesh.shape - mesh.shift
    kept = (abs(wrap(steps)) <= ROUNDING * np.array(mesh.shape)).all(axis=(1, 2))
    return list(compress(group, kept))


def symmetrized(operator: Array, k: Reals, group: Sequence[Operation]) -> Array:
    """The mean of an operator at k over the operations that leave k in place."""
    little = [op for op in group if abs(wrap(k @ op.on_k - k)).max() < ROUNDING]
    return np.asarray(np.mean([op.on_operator(k, operator) for op in little], axis=0))


def irreducible(
    points: Reals, group: Sequence[Operation]
) -> tuple[Reals, list[tuple[int, Operation]]]:
    """One k from each star, and for each of `points` the number of its star and the way from there.

    The choice depends on the star alone, so that different meshes share their results.
    """
    sources = np.round(points @ np.linalg.inv([op.on_k for op in group]) % 1.0, 13) % 1.0
    chosen = np.lexsort(np.round(sources, 10).T % 1.0)[:, 0]
    stars, star = np.unique(sources[chosen, np.arange(len(points))], axis=0, return_inverse=True)
    return stars, [(int(n), group[g]) for n, g in zip(star, chosen, strict=True)]


def unfoldings(
    points: Reals, group: Sequence[Operation]
) -> Iterator[tuple[Reals, list[tuple[int, Operation]]]]:
    """The meshes that `points` can stand for: themselves, or one of each star. `group[0]` is 1.

    Each comes as its nodes, and for each node the number of its point and the way from there.
    """
    with suppress(InputError):
        Mesh.from_points(points)
        yield points, [(n, group[0]) for n in range(len(points))]
    orders = (n for n in range(1, 97) if abs(wrap(n * points)).max() < 1e-6)
    order = next(orders, 0)
    divisors = [m for m in range(order, 0, -1) if order % m == 0]
    for shape, centred in product(product(divisors, repeat=3), (True, False)):
        if not len(points) < math.prod(shape) <= len(group) * len(points):
            continue
        mesh = Mesh(shape, [0.0 if centred or m % 2 else 0.5 for m in shape])
        exact = np.round(points * order) / order
        if (centred or any(mesh.shift)) and all(mesh.locate(k) is not None for k in exact):
            ways = {
                int(node): (n, op)
                for op in reversed(keeping(mesh, group))
                for n, node in enumerate(mesh.nodes_at(exact @ op.on_k))
            }
            if len(ways) == mesh.size:
                yield mesh.points, [ways[node] for node in range(mesh.size)]
