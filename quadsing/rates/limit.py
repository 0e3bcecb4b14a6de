"""The limit that a convergence record points to."""

import math

from quadsing.rates.estimate import Estimate, Limit
from quadsing.rates.extrapolation import extrapolate
from quadsing.rates.measurement import CLEAR, JUMPS
from quadsing.rates.verdict import Evidence


def limit_of(record: Evidence) -> Estimate:
    """Extrapolate by the predicted powers, unless the data refute them."""
    sizes, values, rate = record.sizes, record.values, record.predicted_rate
    if len(sizes) < 2:
        return Limit(values[-1], math.inf, 1, False, "One mesh shows no convergence.")
    if record.series and record.admits(record.series[0][0]):
        powers = [power for power, _ in record.series]
        # A series of one or two terms says nothing of the powers that follow.
        powers += [p for p in record.powers or () if p > powers[-1] and len(record.series) < 3]
        return extrapolate(sizes, values, sorted(set(powers)), record.noise)
    if 0 < rate < math.inf and record.steady and record.verdict not in ("faster", "slower"):
        powers = [*record.powers] if record.powers else [rate, rate + 1, rate + 2]
        return extrapolate(sizes, values, sorted(set(powers)), record.noise)
    step = values[-1] - values[-2]
    rate, low, high, doubt = record.measurement
    if math.isinf(rate):
        return Limit(values[-1], max(abs(step), record.noise_level), len(sizes), not doubt, doubt)
    if not low > 0 or doubt == JUMPS or not record.steady:
        spread = max(abs(value - values[-1]) for value in values[-3:])
        quiet = spread <= CLEAR * record.noise_level
        return Limit(
            values[-1], 3 * spread + record.noise_level, len(sizes), quiet, doubt * (not quiet)
        )
    # The rate comes from these same values, so their agreement with it proves nothing.
    tail, *rivals = (step / ((sizes[-1] / sizes[-2]) ** p - 1) for p in (rate, low, high))
    error = max(abs(rival - tail) for rival in rivals) + abs(tail) / 10
    return Limit(values[-1] + tail, error, len(sizes), not doubt, doubt, (rate,))
