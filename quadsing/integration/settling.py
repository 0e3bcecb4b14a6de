"""How far a sequence of values still is from its limit."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from quadsing.arrays import Array
from quadsing.rates.estimate import Estimate

FEWEST_VALUES = 4
_SLOWEST = 0.97  # the largest ratio of successive errors that is allowed for
_NEAR_ROUNDING = 3e-13


def remaining(values: Sequence[Any] | Array, noise: Any) -> Any:
    """The error of the last value, were the changes to go on as they did. Entry by entry."""
    if len(values) < FEWEST_VALUES:
        return math.inf
    last = np.asarray(values[-6:])
    changes = abs(last[1:] - last[:-1])
    pairs = changes[1:] + changes[:-1] + noise / 10 + 1e-300  # one may be small by accident
    ratio = np.minimum((pairs[-1] / pairs[0]) ** (1 / (len(pairs) - 1)), _SLOWEST)
    error = 2 * np.maximum(changes[-1], ratio * changes[-2]) * np.maximum(1, ratio / (1 - ratio))
    recent = np.maximum(changes[-1], changes[-2])
    return np.where(recent <= noise, recent, error)


def stalled(estimates: Sequence[Estimate], size: Any) -> Estimate | None:
    """The best estimate, if rounding has kept the last two from improving on it."""
    if len(estimates) < 3:
        return None
    best = min(estimates[:-2], key=worst_error)
    stuck = all(worst_error(e) > 0.7 * worst_error(best) for e in estimates[-2:])
    return best if stuck and worst_error(best) < _NEAR_ROUNDING * np.max(size) else None


def worst_error(estimate: Estimate) -> float:
    return float(np.max(estimate.error))
