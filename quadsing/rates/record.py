"""The one record of a convergence study."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from quadsing.arrays import Array
from quadsing.errors import InputError, InputTypeError
from quadsing.integrands.data import exact_value
from quadsing.rates import wording
from quadsing.rates.estimate import Estimate
from quadsing.rates.limit import limit_of
from quadsing.rates.measurement import Measurement, measure, measure_envelope, no_rate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Rates that differ by no more than this count as the same.
TOLERANCE = 0.15

#: A verdict of "sharp" needs data that exclude rates this far from the predicted one.
RESOLUTION = 0.5


@dataclass(frozen=True, repr=False)
class Convergence:
    """Values on a sequence of meshes, the rate that they show, and the verdict on a prediction.

    A rate p means error ~ m^-p for m points an axis; `math.inf` is super-algebraic decay.

    Attributes:
        predicted_rate: The claim under test; NaN if there is none.
        dim: The number of sampled axes, so that Nk = m^dim.
        powers: The powers of 1/m that theory allows in the error, the leading one first.
        noise: The absolute accuracy of the values, if it is worse than rounding.
        series: The predicted error Σ c m^-p, as pairs (p, c), with no fitted parameter.
        notes: Diagnoses and remarks for the reader.
        steady: False if the error's constant is known to change from mesh to mesh.
    """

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

    @classmethod
    def from_values(
        cls,
        sizes: Iterable[int],
        values: Iterable[complex],
        predicted_rate: float | None,
        exact: complex | None = None,
        dim: int = 3,
        powers: Iterable[float] | None = None,
        label: str = "",
        *,
        noise: float = 0.0,
        series: Iterable[tuple[float, complex]] = (),
        notes: Iterable[str] = (),
        steady: bool = True,
    ) -> "Convergence":
        """The record of any numbers. The meshes may come in any order."""
        meshes, numbers = mesh_sizes(sizes), np.array(list(values))
        numeric = numbers.dtype.kind in "iufc" and np.isfinite(numbers).all()
        if numbers.shape != (len(meshes),) or not numeric:
            raise InputError(
                f"The values {numbers} do not fit the sizes {meshes}. Give one finite number "
                "for each mesh."
            )
        return cls(
            tuple(sorted(meshes)),
            tuple((numbers[np.argsort(meshes)] + 0.0).tolist()),
            math.nan if predicted_rate is None else float(predicted_rate),
            exact_value(exact),
            dim,
            tuple(sorted(map(float, () if powers is None else powers))) or None,
            label,
            float(noise),
            tuple((float(power), np.asarray(c).item()) for power, c in series),
            tuple(notes),
            steady,
        )

    @property
    def noise_level(self) -> float:
        """Differences below this mean nothing."""
        return max(self.noise, 2 * math.ulp(1.0) * max(map(abs, self.values)))

    @cached_property
    def measurement(self) -> Measurement:
        sizes, values = np.array(self.sizes, dtype=float), np.array(self.values)
        if self.steady:
            return measure(sizes, values, self.exact, self.noise_level, self.powers or ())
        if self.exact is None:
            return no_rate("The error's constant changes from mesh to mesh.")
        return measure_envelope(sizes, values - self.exact, self.noise_level)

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
        return self.measurement.low - TOLERANCE, self.measurement.high + TOLERANCE

    def admits(self, rate: float) -> bool:
        """Whether the data are compatible with this rate. Data that show no rate admit all."""
        return self.admitted[0] <= rate <= self.admitted[1]

    def excludes(self, rate: float) -> bool:
        return rate < self.admitted[0] or rate > self.admitted[1]

    @property
    def verdict(self) -> str:
        """`sharp`, `faster` or `slower` than predicted, or `unresolved` on these meshes."""
        predicted, (rate, low, high, doubt) = self.predicted_rate, self.measurement
        pinned = predicted - RESOLUTION < low and high < predicted + RESOLUTION
        if rate == predicted == math.inf or (pinned and abs(rate - predicted) <= TOLERANCE):
            return "sharp"
        # Any exponential looks like a low power until the mesh resolves the function.
        disguised = math.isinf(predicted) and (high - low > 0.5 or len(self.sizes) < 4)
        if doubt or disguised or not self.excludes(predicted):
            return "unresolved"
        return "faster" if rate > predicted else "slower"

    @property
    def explanation(self) -> str:
        """The verdict in words; if unresolved, what is admitted and what would settle it."""
        return wording.explanation(self)

    @cached_property
    def limit(self) -> Estimate:
        """The value on an infinite mesh, by the predicted rate or else the measured one."""
        return limit_of(self)

    @property
    def errors(self) -> Array:
        """Each value minus the exact one, or else minus the extrapolated limit."""
        return np.subtract(self.values, self.limit.value if self.exact is None else self.exact)

    @property
    def predicted_errors(self) -> Array | None:
        """The predicted series on each mesh, if there is one."""
        sizes = np.array(self.sizes, dtype=float)
        return np.sum([c * sizes**-p for p, c in self.series], axis=0) if self.series else None

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the errors against the mesh size, beside the prediction."""
        from quadsing.plots.convergence import plot_convergence

        return plot_convergence(self, ax)

    def to_dict(self) -> dict[str, Any]:
        """The data and the conclusions. `from_dict` reads it back, also after a trip as JSON."""
        conclusions = ("rate", "rate_error", "admitted", "verdict", "explanation")
        names = [field.name for field in fields(self)]
        return {name: getattr(self, name) for name in (*names, *conclusions)}

    @classmethod
    def from_dict(cls, record: Mapping[str, Any]) -> "Convergence":
        given = {field.name: record[field.name] for field in fields(cls) if field.name in record}
        given["values"] = [_number(value) for value in given["values"]]
        given["exact"] = _number(given.get("exact"))
        given["series"] = [(power, _number(c)) for power, c in given.get("series", ())]
        return cls.from_values(**given)

    def __repr__(self) -> str:
        return wording.as_text(self)

    def _repr_html_(self) -> str:
        return wording.as_html(self)


def mesh_sizes(sizes: Iterable[int]) -> list[int]:
    """The points per axis of each mesh of a study, which must be distinct."""
    try:
        counts = [operator.index(m) for m in sizes]
    except TypeError:
        raise InputTypeError(
            f"The sizes {sizes!r} are not whole numbers. List the points per axis, as [8, 16, 32]."
        ) from None
    if not counts or min(counts) < 1 or len(set(counts)) < len(counts):
        raise InputError(
            f"The sizes {counts} are not distinct positive numbers. List each mesh once."
        )
    return counts


def _number(stored: Any) -> Any:
    return complex(stored["real"], stored["imag"]) if isinstance(stored, Mapping) else stored
