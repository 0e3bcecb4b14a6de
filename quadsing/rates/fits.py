"""The customary fit with one power, for comparison with `extrapolate`."""

import numpy as np
from numpy.typing import ArrayLike


def power_fit(sizes: ArrayLike, values: ArrayLike, rate: float) -> tuple[float, float]:
    """The least-squares C0 and C1 of values ≈ C0 + C1 sizes^-rate."""
    slope, limit = np.polyfit(np.asarray(sizes, dtype=float) ** -rate, np.asarray(values, float), 1)
    return float(limit), float(slope)
