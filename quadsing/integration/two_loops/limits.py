"""The limit of a sequence whose error may hold many powers, some with a logarithm."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Reals
from quadsing.integration.job import EPSILON, estimate
from quadsing.integration.settling import FEWEST_VALUES, remaining
from quadsing.rates.estimate import Estimate

MOST_POWERS = 14
RULE = "convolution"


def ladder(starts: Iterable[float], gap: int) -> set[float]:
    """The powers that rise from these in steps of `gap`."""
    return {round(start + gap * j, 13) for start in starts for j in range(MOST_POWERS)}


def best_limit(
    sizes: ArrayLike, values: Sequence[Any], series: Iterable[Sequence[float]], scale: float
) -> Estimate:
    """Eliminate the first few powers of each series, and take the limit that has settled best.

    A power that stands twice has a term with a logarithm. `scale` sets the values' rounding.
    """
    m, y = np.array(sizes, float), np.array(values)

    @cache
    def limit(powers: tuple[float, ...], back: int = 0) -> tuple[Any, float]:
        window = slice(len(m) - back - len(powers) - 1, len(m) - back)
        weights = _weights(m[window], powers)
        return y[-1] + weights @ (y[window] - y[-1]), 4 * EPSILON * scale * abs(weights).sum()

    best = estimate(y[-1], math.inf, RULE)
    for powers in map(tuple, series):
        for count in range(min(len(m) - FEWEST_VALUES, len(powers), MOST_POWERS) + 1):
            value, rounding = limit(powers[:count])
            earlier = [limit(powers[:count], back)[0] for back in reversed(range(FEWEST_VALUES))]
            # Among so many candidates some settle by accident, but further powers then move them.
            further = [limit(powers[: count + more])[0] for more in (1, 2)]
            moved = abs(np.subtract([*earlier, *further], value)).max()
            error = max(float(remaining(earlier, rounding)), 2 * moved) + rounding
            if error < best.error:
                best = estimate(value, error, RULE, powers=powers[:count])
    return best


def _weights(m: Reals, powers: Sequence[float]) -> Reals:
    """Weights that sum to one and annihilate each term."""
    x = m[0] / m
    terms = [x**p * np.log(x) ** powers[:k].count(p) for k, p in enumerate(powers)]
    return np.linalg.solve(np.array([np.ones(len(m)), *terms]), np.eye(len(m))[0])
