"""The rates that some errors admit under the error model. docs/rates.md derives the method."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from quadsing.arrays import Reals
from quadsing.rates.estimate import Estimate, Limit
from quadsing.rates.model import SIGMAS, Errors, fit, fit_smooth
from quadsing.rates.scenarios import RARE, SMALL_MESH, Scenarios

#: The probability that the admitted rates leave out, on each side.
RISK = 0.0025
#: Rates closer than this are not told apart.
GRAIN = 0.01
#: An entry counts if it exceeds the noise by this factor, so that it has two digits.
CLEAR = 100
#: Errors that fall faster than m^-STEEP, and as an exponential does, are called super-algebraic.
STEEP = 6.0

JUMPS = "The error's constant changes from mesh to mesh, so only its envelope counts."
_EXPONENTIAL = "An exponential alone could explain these values."

_CELLS = 40
_MESHES = 10


class Measurement(NamedTuple):
    """The likeliest rate, NaN if the data show none, and the bounds of those that they admit.

    `doubt` says why the values do not follow one steady power, unless they are `settled`.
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


def measure(errors: Errors) -> Measurement:
    if len(errors.sizes) < 3:
        return no_rate("A rate needs at least three meshes.")
    clear = _clear_meshes(errors)
    if not clear:
        return no_rate("The errors are already at the level of rounding or noise.")
    found, exponential = no_rate("Too few meshes have errors above the noise."), 1.0
    if clear >= 3:
        found, exponential = _posterior(_finest(errors, clear))
    steepens = found.doubt not in ("", JUMPS) and _steepens(errors, clear)
    if errors.steady and (exponential > RARE or steepens) and _plunges(errors, clear):
        return Measurement(math.inf, STEEP, math.inf)
    if found.doubt and clear > _MESHES:  # An envelope needs all the range that there is.
        whole, _ = _posterior(_some(errors, 0, clear, 2 * _MESHES))
        return whole if whole.doubt == JUMPS else found
    return found


def leading_constant(errors: Errors, rate: float) -> Estimate | None:
    """The C of C m^-rate, with the error of the same model. A predicted C plays no part."""
    if (clear := _clear_meshes(errors)) < 3:
        return None
    used = _finest(replace(errors, rest=None), clear)
    found = fit(used, np.array([rate]), np.zeros(1), used.cases)
    weights = special.softmax(found.density)
    mean = (weights * found.constant).sum()
    variance = (weights * (found.variance + abs(found.constant - mean) ** 2)).sum()
    error = SIGMAS * math.sqrt(variance)
    return Limit(mean.item(), error, len(used.sizes), bool(error < abs(mean)))


def _clear_meshes(errors: Errors) -> int:
    """How many meshes there are up to the last entry that stands above the noise."""
    clear = np.flatnonzero(abs(errors.signal) > CLEAR * errors.noise)
    return int(clear[-1]) + 1 + len(errors.sizes) - len(errors.signal) if len(clear) else 0


def _finest(errors: Errors, stop: int) -> Errors:
    """A rate is asymptotic, so many coarse meshes must not outvote the fine ones."""
    start = min(stop - _MESHES, int(np.searchsorted(errors.sizes, errors.sizes[stop - 1] / 8)))
    return _some(errors, max(start, 0), stop, _MESHES)


def _some(errors: Errors, start: int, stop: int, most: int) -> Errors:
    kept = np.linspace(start, stop - 1, min(stop - start, most)).round().astype(int)
    smooth, rest = (None if b is None else b[kept] for b in (errors.smooth, errors.rest))
    return replace(
        errors, sizes=errors.sizes[kept], values=errors.values[kept], smooth=smooth, rest=rest
    )


def _rate(angle: Reals) -> Reals:
    """Evenly spread angles give rates from −7 to 20, half of them between 1 and 5."""
    return np.asarray(3 + 3 * np.tan(angle))


def _posterior(errors: Errors) -> tuple[Measurement, float]:
    """The admitted powers, and the probability that there is no power at all."""
    cases = errors.cases
    none = special.logsumexp(fit_smooth(errors, cases)) + math.log(0.3)
    first, last = -1.28, 1.4
    while True:  # Zoom in on the cells that matter, until they resolve the distribution.
        angles, step = np.linspace(first, last, _CELLS + 1, retstep=True)
        edges, widths = _rate(angles), np.diff(_rate(angles))
        rates = edges[:-1] + widths / 2
        density = fit(errors, rates, widths, cases).density
        density += np.log(step * np.where(rates < 0, RARE, 1))[:, None]
        weights = special.softmax(density)
        exponential = float(special.expit(none - special.logsumexp(density)))
        levels = [RISK / 5, RISK, 0.25, 0.5, 0.75, 1 - RISK, 1 - RISK / 5]
        found = np.interp(levels, np.r_[0, weights.sum(axis=1).cumsum()], angles)
        erratic = weights[:, cases.erratic > 0.1].sum()
        if widths.max() < 2 * GRAIN or np.ptp(found) > (last - first) / 3:
            break
        first, last = found[0] - step, found[-1] + step
        cases = Scenarios(*np.array(cases)[:, weights.sum(axis=0) > RISK**2])
    low, lower, rate, upper, high = _rate(found[1:-1]).tolist()
    doubt = JUMPS if erratic > 0.9 or not errors.steady else ""
    if exponential > RISK or found[-1] > 1.4 - step:
        high, doubt = math.inf, doubt or _EXPONENTIAL
    elif high - low > 1:
        doubt = doubt or "The meshes are too few or too coarse to single out the leading term."
    if exponential > 0.5 or upper - lower > 2:
        return no_rate(doubt), exponential
    return Measurement(rate, low - GRAIN, high + GRAIN, doubt), exponential


def _steepens(errors: Errors, meshes: int) -> bool:
    """Whether the envelope is half as steep again on the finer meshes, as no power's is."""
    last = min(meshes, len(errors.signal)) - 1
    marks = [0, last // 2, last]
    if last < 3:
        return False
    coarse, fine = np.diff(np.log(errors.envelope[marks])) / np.diff(np.log(errors.sizes[marks]))
    return bool(fine < 1.5 * coarse)


def _plunges(errors: Errors, meshes: int) -> bool:
    """Whether the envelope falls steeply to two entries, since one can be small by chance.

    Errors that go up and down need three, unless they end in the noise.
    """
    entries = len(errors.signal)
    clear = meshes - len(errors.sizes) + entries
    scaled = np.log(errors.envelope) + STEEP * np.log(errors.sizes[:entries])
    if entries - clear >= 2:
        return bool(scaled[clear] < scaled[max(clear - 2, 0) : clear].max())
    count = 2 if np.all(np.diff(abs(errors.signal[-6:])) < 0) else 3
    if entries <= count or errors.sizes[-1] < SMALL_MESH:
        return False
    return bool(scaled[-count:].max() < scaled[:-count][-2:].max())
