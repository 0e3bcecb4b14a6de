"""Limits from a few small meshes, with one power or none. `extrapolate` uses many."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from quadsing.rates.estimate import Estimate, Limit

#: The multiple of a correction or of a step that stands for an error which no mesh confirms.
_UNCONFIRMED = 2.5
#: The fits overshoot while an exponential dies, so their drift understates the error.
_DRIFTS = 1.5
#: Two fits can agree by accident, so this share of the correction always stays in doubt.
_LEAST_SHARE = 0.25
#: An exponential that keeps more than this share from mesh to mesh cannot be told from a power.
_SLOWEST = 0.5


def power_fit(sizes: ArrayLike, values: ArrayLike, rate: float) -> tuple[float, float]:
    """The least-squares C0 and C1 of values ≈ C0 + C1 sizes^-rate."""
    slope, limit = np.polyfit(np.asarray(sizes, dtype=float) ** -rate, np.asarray(values, float), 1)
    return float(limit), float(slope)


def fitted_power(x: ArrayLike, y: ArrayLike) -> float:
    """The least-squares p of y ≈ C x^p."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def leading_power_limit(
    sizes: Sequence[int], values: Sequence[float], rate: float, noise: float
) -> Estimate:
    """The fit through the two finest meshes. Its change since the fit before gives the error.

    While an exponential part is still dying, eliminating further powers would only amplify it.
    """
    *earlier, limit = (
        power_fit(sizes[n - 2 : n], values[n - 2 : n], rate)[0] for n in range(2, len(sizes) + 1)
    )
    correction, step = abs(limit - values[-1]), abs(values[-1] - values[-2])
    noise = _amplified(noise, sizes, rate)
    if not earlier:
        error = _UNCONFIRMED * correction
        doubt = "Two meshes cannot show whether the data are asymptotic. Add a finer one."
    elif (drift := abs(limit - earlier[-1])) <= step + noise:
        error, doubt = max(_DRIFTS * drift, _LEAST_SHARE * correction), ""
    else:
        error = max(_DRIFTS * drift, _UNCONFIRMED * max(step, correction))
        doubt = (
            f"The data are not yet asymptotic: the fit of m^-{rate:g} moves by more than the "
            "values do. The error is widened; add finer meshes."
        )
    return Limit(limit, error + noise, len(sizes), not doubt, doubt, (rate,))


def power_and_exponential_limit(
    sizes: Sequence[int], values: Sequence[float], rate: float, noise: float
) -> Estimate | None:
    """The limit of four equally spaced values under a m^-rate + b r^m, if they settle steadily.

    A fast exponential moves the fit of the power alone by far more than it leaves in it. Here it
    is measured, and the error is the distance to what other models say: the last value, the power
    alone, and the power with the one after it.
    """
    m, steps = np.asarray(sizes, dtype=float), np.diff(values)
    if not all(0 < step * before < _SLOWEST * before**2 for before, step in pairwise(steps)):
        return None
    of_power = np.diff(m**-rate)
    # Less the power's share, the three steps are a geometric sequence.
    first, second, third = (
        np.polynomial.Polynomial([step, -part]) for step, part in zip(steps, of_power, strict=True)
    )
    limits = [
        values[-1] - a * m[-1] ** -rate + third(a) ** 2 / (second(a) - third(a))
        for a in (root.real for root in (second**2 - first * third).roots() if not root.imag)
        if 0 < third(a) * second(a) < _SLOWEST * second(a) ** 2
    ]
    if not limits:
        return None
    two_powers = np.linalg.solve(m[1:, None] ** -np.array([0, rate, rate + 2]), values[1:])[0]
    others = [*limits, values[-1], power_fit(m[2:], values[2:], rate)[0], two_powers]
    limit = float(np.mean(limits))
    error = _DRIFTS * max(abs(other - limit) for other in others) + _amplified(noise, sizes, rate)
    return Limit(limit, float(error), len(sizes), powers=(rate,))


def blended_limit(
    sizes: Sequence[int], values: Sequence[float], powers: Sequence[float], noise: float
) -> Estimate | None:
    """The limit of three values under two powers, if their terms have one sign; else None.

    It then lies between the fits of either power alone, and the farther of those gives the error.
    """
    terms = np.asarray(sizes, dtype=float)[:, None] ** -np.array([0, *powers])
    weights = np.linalg.inv(terms)
    limit, first, second = weights @ values
    if first * second <= 0:
        return None
    reach = max(abs(power_fit(sizes[1:], values[1:], p)[0] - limit) for p in powers)
    error = _DRIFTS * reach + noise * abs(weights[0]).sum()
    return Limit(float(limit), float(error), len(sizes), powers=tuple(powers))


def geometric_limit(values: Sequence[float], noise: float) -> Estimate:
    """The last value, for an error that falls faster than any power.

    One step can be small by accident, so the error also heeds the step before.
    """
    steps = abs(np.diff(values))
    if len(steps) > 1 and steps[-1] <= max(steps[-2] / 2, 2 * noise):
        return Limit(values[-1], float(max(steps[-1], steps[-2] / 8) + noise), len(values))
    doubt = "The values do not yet settle geometrically. The error is widened; add finer meshes."
    return Limit(values[-1], float(3 * steps.max() + noise), len(values), False, doubt)


def _amplified(noise: float, sizes: Sequence[int], rate: float) -> float:
    """What the noise of the two finest values can do to the fit through them."""
    return float(noise * (1 + 2 / ((sizes[-1] / sizes[-2]) ** rate - 1)))
