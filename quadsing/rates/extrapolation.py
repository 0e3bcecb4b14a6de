"""Richardson extrapolation with known powers, and an error for the terms that it neglects."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.rates.estimate import Estimate, Limit

_SAFETY = 2.5  # covers a neglected series whose terms shrink by 0.6 or faster
_RATE_SLACK = 0.15  # the relative gap between observed and leading power in asymptotic data
_COLLAPSE = 3e-3  # the fall of the corrections that confirms the powers by itself
_FASTEST = 60.0


def extrapolate(
    sizes: ArrayLike, values: ArrayLike, powers: ArrayLike = (1, 3, 5), noise: float = 0.0
) -> Estimate:
    """The limit of values(m) = limit + Σ_p c_p m^−p + …, over the given `powers` p.

    The k lowest powers are eliminated on the k + 1 finest meshes, for the largest k that does
    no harm. The error comes from what further powers and meshes change, and from `noise`, the
    absolute uncertainty of each value. Data that do not yet follow the powers get a wider error
    and `converged=False`.
    """
    m, y, given = _checked(sizes, values, powers, noise)
    noise = max(noise, 2 * float(np.finfo(float).eps * abs(y).max()))
    series = _continued(given, min(len(m) - 1, len(given) + 2))
    weights = np.array([_weights(m, series[:k]) for k in range(len(series) + 1)])  # [k, mesh]
    limits = y[-1] + weights @ (y - y[-1])
    floors = noise * abs(weights).sum(axis=1)
    changes = abs(np.diff(limits))

    levels = range(min(len(given), len(series)), 0, -1)
    # Until data show how fast the terms shrink, assume a series in 2 / m.
    shrink = min(1.0, (2 / m[-3]) ** (series[1] - series[0])) if len(series) > 1 else 1.0
    errors = {k: _SAFETY * _neglected(changes, floors, k, shrink) + floors[k] for k in levels}
    best = next(k for k in levels if errors[k] <= _SAFETY * min(errors.values()))
    error = errors[best]
    doubt = _doubt(m, y, given[0], changes, floors)
    if doubt:
        error = max(error, _widened(m, y, given[0], limits[best], changes[best - 1]))
    return Limit(limits[best].item(), float(error), len(m), not doubt, doubt, (*given[:best],))


def _weights(m: Reals, powers: Sequence[float]) -> Reals:
    """Weights on the finest meshes that sum to one and annihilate each m^−p."""
    count = len(powers) + 1
    terms = (m[-count] / m[-count:]) ** np.array([0, *powers])[:, None]
    return np.pad(np.linalg.solve(terms, np.eye(count)[0]), (len(m) - count, 0))


def _continued(powers: list[float], count: int) -> list[float]:
    """The first `count` powers, guessing that the series goes on in its last step."""
    step = min(powers[-1] - powers[-2], 2) if len(powers) > 1 else 1
    return [*powers, powers[-1] + step, powers[-1] + 2 * step][:count]


def _neglected(changes: Reals, floors: Reals, k: int, shrink: float) -> float:
    """The size of what k powers leave. `changes[k]` is what one more power would change.

    One change can be small by accident, so it takes two, or else the trend of the earlier ones.
    """
    ahead = changes[k : k + 2]
    if len(ahead) == 2 or (len(ahead) == 1 and ahead[0] <= floors[k + 1]):
        return float(ahead.max())
    last = k - 1 if len(ahead) else k - 2  # the change before the last one that is known
    trend = changes[max(last, 0)]
    if last > 0 and changes[last] < changes[last - 1]:
        trend *= changes[last] / changes[last - 1]
    elif last == 0:
        trend *= shrink
    return float(max(changes[-1], trend))


def _doubt(m: Reals, y: Array, leading: float, changes: Reals, floors: Reals) -> str:
    """Why the data cannot be called asymptotic, or nothing if they can."""
    if len(m) == 2:
        return "Two meshes cannot show whether the data follow the powers. Add a third."
    settled = changes <= np.maximum(floors[1:], _COLLAPSE * changes.max())
    if settled[-2:].all() or changes[-1] <= floors[-1]:
        return ""
    # A dying exponential mimics the power on one triple of meshes, but not on two in a row.
    for back in range(min(2, len(m) - 2)):
        triple = slice(len(m) - 3 - back, len(m) - back)
        rate = _observed_rate(m[triple], y[triple])
        if abs(rate - leading) > (1 + back) * _RATE_SLACK * leading:
            seen = f"converge like m^-{rate:.2g}" if rate > 0 else "do not converge steadily"
            sizes = ", ".join(f"{size:g}" for size in m[triple])
            return (
                f"The data are not yet asymptotic: the sizes {sizes} {seen}, where m^-{leading:g} "
                "is expected. The error is widened. Add finer meshes, or check the powers."
            )
    return ""


def _widened(m: Reals, y: Array, leading: float, limit: complex, last_change: float) -> float:
    """An error that trusts neither the correction nor the powers, only the rate that is seen."""
    step = y[-1] - y[-2]
    if len(m) == 2:
        return float(1.5 * _SAFETY * max(abs(step), last_change))
    rate = max(_observed_rate(m[-3:], y[-3:]), min(1.0, leading / 2))
    rival = y[-1] + step / ((m[-1] / m[-2]) ** rate - 1)
    return float(1.25 * max(abs(rival - limit), abs(y[-1] - limit), abs(step), last_change))


def _observed_rate(m: Reals, y: Array) -> float:
    """The p for which limit + c m^−p passes through three values, or 0 if none does."""
    early, late = np.diff(y)
    if (early * np.conj(late)).real <= 0:
        return 0.0
    before, after = np.diff(np.log(m))

    def mismatch(p: float) -> float:
        return float(abs(late) * np.expm1(p * before) + abs(early) * np.expm1(-p * after))

    if mismatch(1e-3) >= 0:
        return 0.0
    return _FASTEST if mismatch(_FASTEST) <= 0 else float(optimize.brentq(mismatch, 1e-3, _FASTEST))


def _checked(
    sizes: ArrayLike, values: ArrayLike, powers: ArrayLike, noise: float
) -> tuple[Reals, Array, list[float]]:
    """Sizes and values from coarse to fine, and the powers in rising order."""
    m, y, p = _numbers("sizes", sizes), _numbers("values", values), _numbers("powers", powers)
    if len(m) != len(y) or len(m) < 2:
        raise InputError(
            f"There are {len(m)} sizes and {len(y)} values. Extrapolation needs one value for "
            "each size, on two meshes or more."
        )
    for name, given in ("sizes", m), ("powers", p):
        if np.iscomplexobj(given) or given.min() <= 0 or len(set(given)) < len(given):
            raise InputError(
                f"The {name} {np.real_if_close(given).tolist()} are not positive and distinct. "
                "Give each once; the error is a series in size^−power."
            )
    if not 0 <= noise < math.inf:
        raise InputError(f"The noise {noise!r} is no uncertainty. Give a finite number, 0 or more.")
    order = np.argsort(m)
    return m[order], y[order], sorted(p.tolist())


def _numbers(name: str, given: ArrayLike) -> Array:
    try:
        numbers = np.atleast_1d(np.asarray(given, complex if np.iscomplexobj(given) else float))
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.ndim != 1 or not len(numbers) or not np.isfinite(numbers).all():
        raise InputError(f"The {name} {given!r} are no list of finite numbers. Give a flat list.")
    return numbers
