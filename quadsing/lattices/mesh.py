"""Uniform meshes on the unit cell. Nodes are integers; floats are converted once, on entry."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Integers, Reals
from quadsing.errors import InputError, InputTypeError

#: Fractional coordinates that differ by less than this are the same point.
ROUNDING = 1e-12


def wrap(points: ArrayLike) -> Reals:
    """The periodic images of fractional points in the cell [−½, ½)."""
    x = np.asarray(points, dtype=float)
    wrapped: Reals = x - np.floor(x + 0.5)
    return wrapped


@dataclass(frozen=True, init=False)
class Mesh:
    """The nodes (n + shift) / shape, for integers 0 ≤ n < shape, numbered in row-major order.

    `shift` is in steps: a number, or one per axis. Shift 0 holds the origin.
    """

    shape: tuple[int, ...]
    shift: tuple[float, ...]

    def __init__(self, shape: int | Sequence[int], shift: ArrayLike = 0.0) -> None:
        counts = _counts(shape)
        object.__setattr__(self, "shape", counts)
        object.__setattr__(self, "shift", _shifts(shift, len(counts)))

    @classmethod
    def from_points(cls, points: ArrayLike, tolerance: float = 1e-6) -> tuple["Mesh", Integers]:
        """Recognise shuffled or wrapped points as a mesh. Also return each point's node number."""
        x = np.atleast_2d(np.asarray(points, dtype=float))
        offsets = np.sort((x - x[0] + tolerance) % 1.0, axis=0)
        shape = 1 + (np.diff(offsets, axis=0) > tolerance).sum(axis=0)
        shift = x[0] * shape
        halves = np.round(2 * shift) / 2
        mesh = cls(shape.tolist(), np.where(abs(shift - halves) < tolerance, halves, shift))
        steps = x * shape - mesh.shift
        nodes = mesh.number(np.rint(steps).astype(np.intp))
        off_mesh = abs(wrap(steps) / shape).max() > tolerance
        if off_mesh or not len(x) == len(np.unique(nodes)) == mesh.size:
            raise InputError(
                f"These {len(x)} points are no uniform mesh: they do not fill a grid of equal "
                "steps along each axis exactly once. Use a full, possibly shifted, uniform mesh."
            )
        return mesh, nodes

    @property
    def dim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        """The number of nodes."""
        return math.prod(self.shape)

    @cached_property
    def indices(self) -> Integers:
        """The integers n of every node, [node, axis]."""
        indices = np.indices(self.shape, dtype=np.intp).reshape(self.dim, -1).T
        indices.flags.writeable = False
        return indices

    @property
    def points(self) -> Reals:
        """Fractional coordinates in [0, 1), [node, axis]."""
        points = np.empty((*self.shape, self.dim))
        for axis, n in enumerate(np.indices(self.shape, sparse=True)):
            points[..., axis] = (n + self.shift[axis]) / self.shape[axis]
        return points.reshape(-1, self.dim)

    def number(self, indices: ArrayLike) -> Integers:
        """The node numbers of integer vectors [..., axis], taken periodically."""
        by_axis = tuple(np.moveaxis(np.asarray(indices), -1, 0))
        return np.asarray(np.ravel_multi_index(by_axis, self.shape, mode="wrap"))

    def locate(self, point: ArrayLike) -> tuple[int, ...] | None:
        """The integers n of the node at `point`, or None if the point is off the mesh."""
        steps = wrap(point) * self.shape - self.shift
        if np.any(abs(wrap(steps)) > ROUNDING * np.array(self.shape)):
            return None
        return tuple(int(n) % m for n, m in zip(np.rint(steps), self.shape, strict=True))

    def nodes_at(self, points: ArrayLike) -> Integers:
        """The node numbers of fractional points [..., axis], which must all lie on the mesh."""
        steps = np.multiply(points, self.shape) - self.shift
        if abs(wrap(steps)).max() > 1e3 * ROUNDING:
            raise InputError(f"Some of these points are no nodes of the mesh {self}.")
        return self.number(np.rint(steps).astype(np.intp))

    @cached_property
    def sums(self) -> Integers:
        """The addition table of the integers: `sums[a, b]` is the number of n_a + n_b."""
        table = np.zeros((self.size, self.size), dtype=np.intp)
        for n, m in zip(self.indices.T, self.shape, strict=True):
            table *= m
            table += ((np.arange(m)[:, None] + n) % m)[n]
        return table

    @cached_property
    def negatives(self) -> Integers:
        """`negatives[a]` is the number of −n_a."""
        return self.number(-self.indices)

    @cached_property
    def opposites(self) -> Integers | None:
        """The number of −x for each node x; None unless the shifts are whole or half steps."""
        return self.image(-np.eye(self.dim))

    def transfers_to(self, other: "Mesh") -> "Mesh":
        """The mesh of differences x' − x, for x here and x' on `other`, which has this shape."""
        return Mesh(self.shape, np.subtract(other.shift, self.shift))

    def translate(self, by: ArrayLike, onto: "Mesh") -> Integers:
        """For each node x here, the number of the node x + `by` of `onto`, which has this shape."""
        start = onto.locate(np.divide(self.shift, self.shape) + np.asarray(by))
        if start is None or onto.shape != self.shape:
            raise InputError(f"A step of {by!r} does not carry the mesh {self} onto {onto}.")
        return onto.number(self.indices + start)

    def image(self, operation: ArrayLike) -> Integers | None:
        """The number of x @ operation for each node x, or None if some leave the mesh."""
        steps = self.points @ np.asarray(operation) * self.shape - self.shift
        if np.any(abs(wrap(steps)) > ROUNDING * np.array(self.shape)):
            return None
        return self.number(np.rint(steps).astype(np.intp))

    def orbits(self, group: Iterable[ArrayLike]) -> tuple[Integers, Integers]:
        """One node of each orbit, and the orbits' sizes, under the operations that keep the mesh.

        `group` is a group of integer matrices.
        """
        images = [image for image in map(self.image, group) if image is not None]
        return np.unique(np.min([np.arange(self.size), *images], axis=0), return_counts=True)

    def __str__(self) -> str:
        shifted = f" shifted by ({', '.join(f'{s:g}' for s in self.shift)})"
        return "×".join(map(str, self.shape)) + (shifted if any(self.shift) else "")


def combination(meshes: Sequence[Mesh], weights: Sequence[int]) -> tuple[Reals, Integers]:
    """The distinct values of a x1 (+ b x2) on meshes of one shape, and which one each node has."""
    mesh, shifts = meshes[0], np.dot(weights, [each.shift for each in meshes])
    multiples = {-1: mesh.negatives, 0: np.zeros(1, dtype=np.intp), 1: np.arange(mesh.size)}
    first, *second = (multiples[weight] for weight in weights)
    which = mesh.sums[first[:, None], second[0]] if second else first
    return (mesh.indices + shifts) / mesh.shape, which


def _counts(shape: int | Sequence[int]) -> tuple[int, ...]:
    try:
        counts = tuple(operator.index(m) for m in np.atleast_1d(np.array(shape, dtype=object)))
    except TypeError:
        raise InputTypeError(
            f"The mesh shape {shape!r} is not made of whole numbers. Give one for each axis, "
            "as in (8, 8, 8)."
        ) from None
    if not counts or min(counts) < 1:
        raise InputError(f"The mesh shape {shape!r} has no nodes. Give each axis at least one.")
    return counts


def _shifts(shift: ArrayLike, dim: int) -> tuple[float, ...]:
    try:
        steps = np.broadcast_to(np.asarray(shift, dtype=float), (dim,)).tolist()
    except (TypeError, ValueError):
        steps = [math.nan]
    if not all(map(math.isfinite, steps)):
        raise InputError(
            f"The shift {shift!r} does not fit a mesh of {dim} axes. "
            "Give one finite number, or one for each axis."
        )
    return tuple(0.0 if abs(step - round(step)) < ROUNDING else step % 1.0 for step in steps)
