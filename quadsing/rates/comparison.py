"""Which of two values is nearer to a limit that is itself uncertain."""

from collections.abc import Sequence

import numpy as np

from quadsing.arrays import Reals
from quadsing.rates.estimate import Estimate, Limit


def shared_limit(estimates: Sequence[Estimate]) -> Estimate:
    """The sharpest of several estimates of one limit. If two disagree, a bar that spans all."""
    lows, highs = np.transpose([(e.value - e.error, e.value + e.error) for e in estimates])
    if lows.max() <= highs.min():
        return min(estimates, key=lambda estimate: estimate.error)
    low, high = float(lows.min()), float(highs.max())
    return Limit((low + high) / 2, (high - low) / 2, 0, False, "The estimates disagree.")


def distances(limit: Estimate, pair: Reals) -> Reals:
    """From two values to those points of the error bar where their ratio is extreme, or 1."""
    ends = limit.value - limit.error, limit.value + limit.error
    found: Reals = abs(pair[:, None] - np.clip([*ends, *pair, pair.mean()], *ends))
    return found
