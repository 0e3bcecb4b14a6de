"""Cheap tests of what an integrand declares, from a few of its values."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity


@cache
def sample_points(dim: int) -> Reals:
    """Points of the cell with no symmetry, the same on every call, [point, axis]."""
    points = np.random.default_rng(dim).random((32, dim))
    points.flags.writeable = False
    return points


def typical_size(f: Integrand) -> float:
    """The size of the terms in a rule's sum, which sets its rounding error."""
    sizes = abs(f(sample_points(f.dim)))
    return float(np.quantile(np.where(np.isfinite(sizes), sizes, 0.0), 0.9))


def aperiodic_axes(f: Integrand) -> list[int]:
    """The axes along which a step of 1 changes the function."""
    points = sample_points(f.dim)
    here, there = f(points), f(points + np.eye(f.dim)[:, None])
    equal = np.isclose(there, here, rtol=1e-6, atol=1e-9 * typical_size(f), equal_nan=True)
    return [axis for axis in range(f.dim) if not equal[axis].all()]


class Glance(NamedTuple):
    """The median size of a function, the axes with a seam, and the values that this took."""

    size: float
    seams: list[int]
    evaluations: int


def glance(f: Integrand) -> Glance:
    """A seam is a jump between opposite faces of [0, 1), the only cell that a rule visits."""
    inside = sample_points(f.dim)[:16]
    faces = np.tile(inside[:2], (2, f.dim, 1, 1))  # [side, axis, point, coordinate]
    for axis in range(f.dim):
        faces[:, axis, :, axis] = [[0.0], [1.0]]
    values = f(np.concatenate([inside, faces.reshape(-1, f.dim)]))
    values = np.where(np.isfinite(values), values, 0.0)
    size = float(np.sort(abs(values[: len(inside)]))[len(inside) // 2])
    near, far = values[len(inside) :].reshape(faces.shape[:-1])
    jumps = (abs(near - far) > 1e-8 * (size + abs(near))).any(axis=1)
    # On a line, a singular point at 0 is that face.
    declared = f.d == 1 and any(s.at == (0.0,) for s in f.singularities)
    return Glance(size, [] if declared else np.flatnonzero(jumps).tolist(), len(values))


def seam_in_words(axes: Sequence[int]) -> str:
    return (
        f"The function is not periodic along axis {', '.join(map(str, axes))}: the rule sees a "
        "seam at the edge of the cell [0, 1). Give the function period 1."
    )


def missed_limit(f: Integrand, singularity: Singularity) -> complex | None:
    """The function's limit at a singular point, if it has one and the node takes another value."""
    if singularity.on or singularity.order <= 0 or isinstance(singularity.value, str):
        return None
    rays = sample_points(f.dim) - 0.5
    outer, inner = f(singularity.at + np.multiply.outer([1e-6, 2e-7], rays))
    limit = inner.mean()
    spread = abs(np.array([outer, inner]) - limit).max() + 1e-12 * typical_size(f)
    return (
        limit.item()
        if abs(limit - singularity.value) > 30 * spread / min(singularity.order, 1)
        else None
    )
