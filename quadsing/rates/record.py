"""The one record of a convergence study."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from quadsing.arrays import Array
from quadsing.errors import InputError, InputTypeError
from quadsing.integrands.data import exact_value
from quadsing.rates import wording
from quadsing.rates.estimate import Estimate
from quadsing.rates.limit import limit_of
from quadsing.rates.verdict import Evidence

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Convergence(Evidence):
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
        exact_error: The error of `exact`, if that is itself an estimate.
        smooth: On each mesh, a bound from data on the error that is no power of m, such as
            the error of a corrected rule. It counts only together with `exact`.
    """

    @classmethod
    def from_values(
        cls,
        sizes: Iterable[int],
        values: Iterable[complex],
        predicted_rate: float | None,
        exact: complex | Estimate | None = None,
        dim: int = 3,
        powers: Iterable[float] | None = None,
        label: str = "",
        *,
        noise: float = 0.0,
        series: Iterable[tuple[float, complex]] = (),
        notes: Iterable[str] = (),
        steady: bool = True,
        exact_error: float = 0.0,
        smooth: Iterable[float] | None = None,
    ) -> "Convergence":
        """The record of any numbers. The meshes may come in any order.

        An `Estimate` as `exact` brings its error, which widens the measured rate.
        """
        meshes = mesh_sizes(sizes)
        exact_error = exact.error if isinstance(exact, Estimate) else exact_error
        if not (0 <= noise < math.inf and exact_error >= 0):
            raise InputError(
                f"The noise {noise} or the reference's error {exact_error} is no uncertainty. "
                "Give numbers that are 0 or more."
            )
        return cls(
            tuple(sorted(meshes)),
            _by_mesh("values", values, meshes),
            math.nan if predicted_rate is None else float(predicted_rate),
            exact_value(exact),
            dim,
            tuple(sorted(map(float, () if powers is None else powers))) or None,
            label,
            float(noise),
            tuple((float(power), np.asarray(c).item()) for power, c in series),
            tuple(notes),
            steady,
            float(exact_error),
            None if smooth is None else _by_mesh("bounds", smooth, meshes),
        )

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
        given["exact_error"] = float(given.get("exact_error", 0.0))
        return cls.from_values(**given)

    def __repr__(self) -> str:
        return wording.as_text(self, self.errors)

    def _repr_html_(self) -> str:
        return wording.as_html(self, self.errors)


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


def _by_mesh(name: str, given: Iterable[complex], meshes: list[int]) -> tuple[Any, ...]:
    """One number for each mesh, from coarse to fine."""
    numbers = np.array(list(given))
    numeric = numbers.dtype.kind in "iufc" and np.isfinite(numbers).all()
    if numbers.shape != (len(meshes),) or not numeric:
        raise InputError(
            f"The {name} {numbers} do not fit the sizes {meshes}. Give one finite number "
            "for each mesh."
        )
    return tuple((numbers[np.argsort(meshes)] + 0.0).tolist())


def _number(stored: Any) -> Any:
    return complex(stored["real"], stored["imag"]) if isinstance(stored, Mapping) else stored
