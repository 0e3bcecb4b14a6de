"""Cheap tests of what an integrand declares, from a few of its values."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.evaluation import require_pointwise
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


class Glance(NamedTuple):
    """What a few values show of a function.

    Attributes:
        size: Its median modulus.
        aperiodic: The axes along which a step of 1 changes it.
        seams: Those among them with a jump between opposite faces of [0, 1), the cell of a rule.
    """

    size: float
    aperiodic: list[int]
    seams: list[int]


def glance(f: Integrand, pointwise: bool = False) -> Glance:
    """Unless f is known to be `pointwise`, it is refused if it mixes the points of a call."""
    inside, steps = sample_points(f.dim)[:16], np.eye(f.dim)[:, None]
    starts = np.concatenate([inside[:2] * (1 - steps), np.tile(inside[2:4], (f.dim, 1, 1))], axis=1)
    pairs = np.array([starts, starts + steps])  # [end, axis, point: two on a face first, axis]
    values = f(np.concatenate([inside, pairs.reshape(-1, f.dim)]))
    if not (pointwise or f.uses_jax):
        require_pointwise(f, inside, values[: len(inside)])
    values = np.where(np.isfinite(values), values, 0.0)
    size = float(np.sort(abs(values[: len(inside)]))[len(inside) // 2])
    near, far = values[len(inside) :].reshape(pairs.shape[:-1])
    changed = abs(near - far) > 1e-8 * (size + abs(near))
    aperiodic, jumps = changed[:, 2:].any(axis=1), changed[:, :2].any(axis=1)
    # On a line, a singular point at 0 is that face.
    declared = f.d == 1 and any(s.at == (0.0,) for s in f.singularities)
    seams = aperiodic & jumps & (not declared)
    return Glance(size, np.flatnonzero(aperiodic).tolist(), np.flatnonzero(seams).tolist())


def aperiodic_axes(f: Integrand) -> list[int]:
    return glance(f).aperiodic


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
