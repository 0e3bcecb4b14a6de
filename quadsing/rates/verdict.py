"""Values on a sequence of meshes, and the verdict that they pass on a predicted rate."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import ndimage

from quadsing.arrays import Array, Reals
from quadsing.rates.estimate import Estimate
from quadsing.rates.extrapolation import extrapolate
from quadsing.rates.measurement import JUMPS, Measurement, leading_constant, measure
from quadsing.rates.model import Errors

#: A verdict of "sharp" needs the likeliest rate this near the predicted one...
TOLERANCE = 0.15
#: ...and data that exclude every rate this far from it.
RESOLUTION = 0.5


@dataclass(frozen=True, repr=False)
class Evidence:
    """The data of a `Convergence`, which describes the fields, and what they say of the rate."""

    sizes: tuple[int, ...]
    values: tuple[Any, ...]
    predicted_rate: float
    exact: complex | None = None
    dim: int = 3
    powers: tuple[float, ...] | None = None
    label: str = ""
    noise: float = 0.0
    series: tuple[tuple[float, complex], ...] = ()
    notes: tuple[str, ...] = ()
    steady: bool = True
    exact_error: float = 0.0
    smooth: tuple[float, ...] | None = None

    @cached_property
    def noise_level(self) -> float:
        """Differences below this mean nothing."""
        size, steps = max(map(abs, self.values)), np.diff(self.values[-4:])
        # Cancellation in an integrand costs digits. That shows as tiny steps with no trend.
        trend = np.all((steps[1:] * steps[:-1].conj()).real > 0) and np.all(np.diff(abs(steps)) < 0)
        lost = len(steps) == 3 and not trend and abs(steps).max() < 1e-10 * size
        return max(
            self.noise, 2 * math.ulp(1.0) * size, float(abs(steps[-2:]).max()) if lost else 0
        )

    @cached_property
    def measurement(self) -> Measurement:
        found = measure(self._observed)
        return found._replace(doubt=self._conflict) if self._conflict else found

    @property
    def rate(self) -> float:
        """The measured rate; NaN if the data show none."""
        return self.measurement.rate

    @property
    def rate_error(self) -> float:
        """The larger distance from `rate` to its bounds."""
        rate, low, high, _ = self.measurement
        return 0.0 if math.isinf(rate) else max(rate - low, high - rate)

    @property
    def admitted(self) -> tuple[float, float]:
        """The lowest and the highest rate that these data admit."""
        return self.measurement.low, self.measurement.high

    def admits(self, rate: float) -> bool:
        """Whether the data are compatible with this rate. Data that show no rate admit all."""
        return self.admitted[0] <= rate <= self.admitted[1]

    def excludes(self, rate: float) -> bool:
        return rate < self.admitted[0] or rate > self.admitted[1]

    @property
    def verdict(self) -> str:
        """`sharp`, `faster` or `slower` than predicted, or `unresolved` on these meshes."""
        predicted, (rate, low, high, doubt) = self.predicted_rate, self.measurement
        # A smooth peak looks like a drifting low power until a mesh resolves it.
        disguised = math.isinf(predicted) and doubt not in ("", JUMPS)
        if self.excludes(predicted) and not disguised:
            return "faster" if low > predicted else "slower"
        pinned = predicted - RESOLUTION < low and high < predicted + RESOLUTION
        attained = rate == predicted == math.inf or (pinned and abs(rate - predicted) <= TOLERANCE)
        return "sharp" if attained and not self._conflict else "unresolved"

    @cached_property
    def constant(self) -> Estimate | None:
        """The measured C of C m^-p, where p leads the `series`, or else is the predicted rate.

        It is None if the data exclude p, or have no one constant.
        """
        power = self.series[0][0] if self.series else self.predicted_rate
        if not (power and math.isfinite(power) and self.steady and self.admits(power)):
            return None
        return leading_constant(self._observed, power)

    @property
    def predicted_errors(self) -> Array | None:
        """The predicted series on each mesh, if there is one."""
        sizes = np.array(self.sizes, dtype=float)
        return np.sum([c * sizes**-p for p, c in self.series], axis=0) if self.series else None

    @cached_property
    def _conflict(self) -> str:
        """Why a reference with an error cannot be trusted: it is only somebody's estimate."""
        powers = sorted(set(self.powers or self.predicted_rate + np.arange(3)))
        if not (self.exact_error and len(self.sizes) > 1 and 0 < powers[0] < math.inf):
            return ""
        # What is predicted need not be extrapolated, which narrows the error many times over.
        known = 0.0 if self.predicted_errors is None else self.predicted_errors
        own = extrapolate(self.sizes, np.subtract(self.values, known), powers, self.noise)
        if self.exact is None or abs(own.value - self.exact) <= own.error + self.exact_error:
            return ""
        return (
            f"The values extrapolate to {own.interval}, which contradicts the reference "
            f"{self.exact:.10g} ± {self.exact_error:.1e}. The rate is measured without it."
        )

    @cached_property
    def _observed(self) -> Errors:
        sizes, values = np.array(self.sizes, dtype=float), np.array(self.values)
        alone = Errors(
            sizes, values - values[-1], math.inf, self.noise_level, self.powers or (), self.steady
        )
        if self.exact is None or self._conflict or self.exact_error > abs(values[-1] - self.exact):
            return alone
        errors = values - self.exact
        smooth = None if self.smooth is None else self._bound(np.array(self.smooth), errors)
        predicted = self.predicted_errors
        rest = None if predicted is None else self._bound(2 * (errors - predicted), errors)
        if rest is not None:  # The data confirm the series, so its later terms are known.
            errors = errors - sum(c * sizes**-p for p, c in self.series[1:])
        return replace(alone, values=errors, uncertainty=self.exact_error, smooth=smooth, rest=rest)

    def _bound(self, part: Array, errors: Array) -> Reals | None:
        """The size of a part of the errors, which may be small on one mesh by chance.

        A part that rivals the whole is no evidence, and bounds nothing.
        """
        size = abs(errors) + self.noise_level
        share = (abs(part) + self.exact_error / 2 + self.noise_level) / size
        bound: Reals = np.maximum(share, ndimage.maximum_filter1d(share, 3) / 2) * size
        return bound if share[-2:].max() < 1 / 2 else None
