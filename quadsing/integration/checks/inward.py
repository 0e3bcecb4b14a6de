"""Whether a declared order holds all the way in to its point.

Rays and meshes end some 10⁻³ from a point, and a small mass or a narrow peak lies further in. So
the function is followed on radii that halve, until rounding drowns it. A recurrence removes the
first declared powers and a smooth part. What is left must shrink inwards, or else the function has
a scale of its own there.
"""

import math
from functools import lru_cache

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity

_RADII = np.exp2(-np.arange(6.0, 52.0))
_NUDGES = 1 + 0.011 * np.arange(-2, 3)
_FOURTH_DIFFERENCE = np.array([1, -4, 6, -4, 1]) / math.sqrt(70)
_RAYS = 4
COST = len(_RADII) * len(_NUDGES) * _RAYS

_SIGNIFICANT = 6.0  # times the noise
_SAFETY = 10.0


def departure(f: Integrand, singularity: Singularity) -> float:
    """A bound on the part of the mean that lies near the point and does not follow its order."""
    values = f(singularity.at + _steps(f.d))  # [radius, ray, nudge]
    with np.errstate(all="ignore"):
        sizes = _size(values[..., 2])
        noise = _size(values @ _FOURTH_DIFFERENCE) + 4e-16 * sizes
        # Further in, a cancellation may have rounded to a constant, which looks free of noise.
        drowned = ~(noise <= 1e-3 * sizes + 1e-300) & (_RADII < 1e-4) | ~np.isfinite(noise)
        depth = int(drowned.argmax()) if drowned.any() else len(_RADII)
        recurrence = _recurrence(singularity.order)
        span = len(_RADII) - len(recurrence)
        if (count := depth - span) < 3:
            return math.inf
        recurrence, radii = recurrence[:count, :depth], _RADII[span:depth]
        left = _size(recurrence @ values[:depth, :, 2])
        doubt = np.sqrt(recurrence**2 @ noise[:depth] ** 2)
        scales = np.array([radii**singularity.order, sizes[span:depth] + 1e-300])
        shares, ceilings = left / scales, (left + doubt) / scales
        # Two terms may cancel at one radius, but not at two in a row.
        floors = np.minimum.accumulate(np.maximum(ceilings[:, 1:], ceilings[:, :-1]), axis=1)
        grown = (shares[:, 2:] > 1.5 * floors[:, :-1]).any(axis=0)
    strays = np.flatnonzero(grown & (left[2:] > _SIGNIFICANT * doubt[2:])) + 2
    if not len(strays):
        return 0.0
    inner = (left * (left > _SIGNIFICANT * doubt) * radii**f.d)[max(strays[0] - 2, 0) :]
    area = 2 * math.pi ** (f.d / 2) / math.gamma(f.d / 2)
    bound = _SAFETY * area * inner.sum() / np.clip(f.d + singularity.order, 0.01, 1)
    return float(bound) if bound > 1e-18 * sizes[0] else 0.0


def _size(values: Reals) -> Reals:
    """The root mean square over the rays of values [radius, ray]."""
    sizes: Reals = np.sqrt((abs(values) ** 2).sum(axis=1) / _RAYS)
    return sizes


@lru_cache
def _steps(dim: int) -> Reals:
    rays = np.random.default_rng(dim).standard_normal((_RAYS, dim))
    rays *= np.sign(rays[:, :1]) * (-1) ** np.arange(_RAYS)[:, None]
    rays *= np.linspace(0.8, 1.2, _RAYS)[:, None] / np.linalg.norm(rays, axis=1, keepdims=True)
    steps: Reals = _RADII[:, None, None, None] * rays[:, None] * _NUDGES[:, None]
    return steps


@lru_cache(maxsize=32)
def _recurrence(order: float) -> Reals:
    """The matrix that takes values on the radii to zero for the first powers.

    They are r^γ log r, r^γ and r^(γ+1), and of the smooth part 1, r and all others below γ.
    """
    degrees = [order, *{order, order + 1, *range(min(max(math.ceil(order), 2), 8))}]
    taps = np.poly(np.exp2(-np.array(degrees)))[::-1]
    rows = len(_RADII) - len(degrees)
    matrix: Reals = np.sum([tap * np.eye(rows, len(_RADII), k) for k, tap in enumerate(taps)], 0)
    return matrix
