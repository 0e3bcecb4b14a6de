"""The rate of convergence that a few values show, and how far it can be trusted.

Neighbouring meshes give a *local rate*. If the error is m^-p (C + C' m^-k + ...), local rates
approach p like m^-k, so their drift tells how far the last one still is from p. That distance is
the uncertainty. A fit would be more precise, and on small meshes precisely wrong.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from quadsing.arrays import Array, Reals

#: Below this many points an axis, the smooth part's exponential error may rival the power law.
SMALL_MESH = 8

#: A difference is a signal if it exceeds the noise by this factor.
_CLEAR = 100

_RISING = "The local rate rises ever faster, as an exponential's does before the mesh resolves it."
_HIDDEN = "A slower power law may still hide below the rapid decay."


class Measurement(NamedTuple):
    """A rate with the bounds that the data put on it. NaN means that they show none.

    `settled` bounds follow from the data alone. The others assume that the leading term
    dominates on the finest meshes, and `doubt` says why that could not be checked.
    """

    rate: float
    low: float
    high: float
    doubt: str = ""

    @property
    def settled(self) -> bool:
        return not self.doubt


def no_rate(doubt: str) -> Measurement:
    return Measurement(math.nan, -math.inf, math.inf, doubt)


def measure(
    sizes: Reals, values: Array, exact: complex | None, noise: float, powers: Sequence[float]
) -> Measurement:
    """Measure the rate. Theory's `powers` say how slowly local rates may drift."""
    if len(sizes) < 3:
        return no_rate("A rate needs at least three meshes.")
    signal = np.diff(values) if exact is None else values - exact
    clear = abs(signal) > _CLEAR * noise
    if not clear.any():
        return no_rate("The errors are already at the level of rounding or noise.")
    stop = np.flatnonzero(clear)[-1] + 1
    spans = _spans(sizes, differences=exact is None)
    run = _steady_run(signal[:stop], clear, sizes)
    local = _local_rates(spans[run], signal[run])
    if len(powers) > 1 and powers[0] == powers[1]:
        local, powers = _without_logarithm(*local), powers[1:]
    found = _power_law(*local, _gaps(powers))
    rises = np.diff(local[1])
    if not powers and len(rises) > 1 and rises[-1] > max(rises[-2], 0.02):
        found = found._replace(high=math.inf, doubt=_RISING)
    length = run.stop - run.start
    if found.settled and length < 4 and run.start and sizes[run.start - 1] > 2:
        found = found._replace(doubt="The error changed sign just before the finest meshes.")
    if found.settled and length > 2 and found.high - found.low < 0.2 * max(found.rate, 5):
        return _between_powers(found, powers)
    # The first value lost in the noise still bounds the last local rate from below.
    magnitudes = np.maximum(abs(signal[: stop + 1]), noise)
    rapid = _super_algebraic(*_local_rates(spans[: stop + 1], magnitudes), stop < len(signal))
    return rapid or _between_powers(found, powers)


def _gaps(powers: Sequence[float]) -> list[float]:
    """From the leading power to the next few. Powers within 0.15 count as one rate."""
    if len(powers) < 2:
        return [1.0, 2.0]
    return sorted({max(power - powers[0], 0.15) for power in powers[1:5] if power <= powers[1] + 2})


def _between_powers(found: Measurement, powers: Sequence[float]) -> Measurement:
    """A blend of two close powers drifts so slowly that it passes for a power of its own."""
    if len(powers) > 1 and powers[0] < found.low < found.rate < powers[1] < powers[0] + 1:
        doubt = f"The powers {powers[0]:g} and {powers[1]:g} are too close to part on these meshes."
        return Measurement(found.rate, powers[0], found.high, doubt)
    return found


def measure_envelope(sizes: Reals, errors: Array, noise: float) -> Measurement:
    """The slope through errors whose constant jumps from mesh to mesh, with 99% bounds."""
    from scipy import stats  # Slow to import, and seldom needed.

    doubt = "The error's constant changes from mesh to mesh."
    clear = abs(errors) > _CLEAR * noise
    if clear.sum() < 4:
        return no_rate(doubt)
    line = stats.linregress(np.log(sizes[clear]), -np.log(abs(errors[clear])))
    margin = line.stderr * stats.t.ppf(0.995, clear.sum() - 2)
    if line.slope <= margin:
        return no_rate(doubt)
    return Measurement(line.slope, line.slope - margin, line.slope + margin, doubt)


def _spans(sizes: Reals, differences: bool) -> Reals:
    """The one or two meshes behind each entry of the signal, [entry, mesh]."""
    return np.stack([sizes[:-1], sizes[1:]], axis=1) if differences else sizes[:, None]


def _steady_run(signal: Array, clear: Array, sizes: Reals) -> slice:
    """The last entries that stand clear of the noise and keep their sign, or complex phase."""
    start = len(signal) - 1
    while start > 0 and clear[start - 1] and (signal[start - 1] / signal[start]).real > 0:
        start -= 1
    # One or two points an axis say nothing about the asymptotic drift.
    while sizes[start] < 3 and len(signal) - start > 2:
        start += 1
    return slice(start, len(signal))


def _local_rates(spans: Reals, signal: Array) -> tuple[Reals, Reals]:
    """For each pair of neighbouring entries: its central mesh, and the power that joins them."""
    drops = -np.diff(np.log(abs(signal)))
    centres = np.exp((np.log(spans[:-1]) + np.log(spans[1:])).mean(axis=1) / 2)
    if spans.shape[1] == 1:
        return centres, drops / np.diff(np.log(spans[:, 0]))
    steps = np.diff(np.log(np.column_stack([spans[:-1], spans[1:, 1]])))
    return centres, np.array(list(map(_power, steps[:, 0], steps[:, 1], drops)))


def _power(first: float, second: float, drop: float) -> float:
    """The p at which log (m0^-p − m1^-p) / (m1^-p − m2^-p) = drop, for these steps in log m."""

    def mismatch(p: float) -> float:
        lengths = [step * special.exprel(-abs(p) * step) for step in (first, second)]
        return p * (first if p > 0 else second) + math.log(lengths[0] / lengths[1]) - drop

    reach = (abs(drop) + abs(math.log(first / second)) + 1) / min(first, second)
    return float(optimize.brentq(mismatch, -reach, reach))


def _without_logarithm(centres: Reals, rates: Reals) -> tuple[Reals, Reals]:
    """An error m^-p (log m + c) has the local rate p − 1/(log m + c), whose slope gives c."""
    slopes = np.diff(rates) / np.diff(np.log(centres))
    return np.sqrt(centres[1:] * centres[:-1]), (rates[1:] + rates[:-1]) / 2 + np.sqrt(abs(slopes))


def _remaining_drift(centres: Reals, rates: Reals, gap: float) -> Reals:
    """From each rate but the first to the limit, if rates approach it like m^-gap."""
    drift: Reals = np.diff(rates) / ((centres[1:] / centres[:-1]) ** gap - 1)
    return drift


def _margin(centres: Reals, rates: Reals, gap: float) -> float:
    drift = abs(_remaining_drift(centres, rates, gap))
    # At a turning point the last drift vanishes by chance, but the one before it does not.
    return float(1.5 * max(drift[-1], 0.3 * drift[-2:][0]))


def _power_law(centres: Reals, rates: Reals, gaps: Sequence[float]) -> Measurement:
    if not len(rates):
        return no_rate("The values do not approach a limit steadily on the finest meshes.")
    rate, m = float(rates[-1]), float(centres[-1])
    # How far a local rate can lie from the true one while the leading term dominates.
    usual = min(1.5, max((7 / m) ** 2, 2 / m) / min(gaps[0], 1))
    # Two neglected terms may cancel in the drift, and not in the rate.
    unseen = usual / 10 + 0.7 / (m * min(gaps[0], 1))
    margin = (
        usual * max(1, rate / 3) if len(rates) == 1 else _margin(centres, rates, gaps[0]) + unseen
    )
    if m < SMALL_MESH and margin >= usual / 2:
        doubt = "The meshes are too small to show that the leading term dominates."
        coarsest = m < 3.5  # These rest on a mesh of two points an axis.
        if rate < 0.4 or (coarsest and rate > 4.5):
            return no_rate(doubt)
        high = math.inf if coarsest or rate > 4.5 else rate + usual
        return Measurement(rate, min(rate - usual / 2, 0.6 * rate), high, doubt)
    if len(rates) > 2 and gaps[0] >= 1:
        # Remove the drift by the gap that leaves the steadiest rates.
        removed = {k: rates[1:] + _remaining_drift(centres, rates, k) for k in gaps}
        rest, limit = min((_margin(centres[1:], r, k + gaps[0]), r[-1]) for k, r in removed.items())
        sharper = rest + abs(limit - rate) / 2 + unseen
        if sharper < margin:
            rate, margin = float(limit), float(sharper)
    if margin > max(rate, 0.5):
        return no_rate("The local rates are too erratic to show a power law.")
    return Measurement(rate, rate - margin, rate + margin)


def _super_algebraic(centres: Reals, rates: Reals, reached_noise: bool) -> Measurement | None:
    """Recognise e^(−cm), whose local rate c m keeps growing, from the sizes of the errors."""
    if reached_noise and len(rates) and max(rates[-2:]) > 12:
        return Measurement(math.inf, 12.0, math.inf)
    # An oscillating error has erratic local rates, but a steep mean slope.
    steep = len(rates) > 2 and min(rates[-3:].mean(), rates[-4:].mean() * 1.3) > 10
    if reached_noise:
        centres, rates = centres[:-1], rates[:-1]
    if len(rates) < 2:
        return None
    recent = rates[-3:]
    growing = recent[0] > 0 and np.all(
        recent[1:] / recent[:-1] > (centres[-3:][1:] / centres[-3:][:-1]) ** 0.5
    )
    if steep and not growing:
        return Measurement(math.inf, 8.0, math.inf, "" if centres[-1] >= SMALL_MESH else _HIDDEN)
    if (growing and rates[-1] > (4 if len(rates) > 2 else 5.5)) or min(rates[-2:]) > 9:
        firm = reached_noise or (len(rates) > 2 and centres[-1] >= SMALL_MESH and rates[-1] > 8)
        doubt = "" if firm else _HIDDEN
        return Measurement(math.inf, float(min(rates[-2:])), math.inf, doubt)
    return None
