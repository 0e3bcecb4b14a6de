"""Cheap tests of what an integrand declares, from a few of its values."""

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity


def sample_points(dim: int) -> Reals:
    """Points of the cell with no symmetry, the same on every call, [point, axis]."""
    return np.random.default_rng(dim).random((32, dim))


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
