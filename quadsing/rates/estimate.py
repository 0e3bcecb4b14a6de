"""A number with an error bar."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from quadsing.display import fields_as_html
from quadsing.errors import InputTypeError


@dataclass(frozen=True, repr=False)
class Estimate:
    """A `value` within about `error` of the truth, from so many `evaluations`.

    `converged` is false when a tolerance was missed or the data are not yet asymptotic; `message`
    then says why. `powers` are the p of the terms m^−p that were eliminated, and `rule` names what
    `integrate` chose. For a complex integrand the value is complex; for one with array values, the
    value and the error are arrays.

    Estimates can be added, multiplied and divided, by numbers and by each other. The errors add in
    full, since they need not be independent.
    """

    value: float
    error: float
    evaluations: int = 0
    converged: bool = True
    message: str = ""
    powers: tuple[float, ...] = ()
    rule: str = ""
    __array_ufunc__ = None  # so that NumPy leaves `array * estimate` to the estimate
    _counted: ClassVar[tuple[str, str]] = ("evaluation", "evaluations")

    def __float__(self) -> float:
        return float(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)

    def __add__(self, other: "Estimate | ArrayLike") -> "Estimate":
        other = _as_estimate(other)
        return self._joined(other, self.value + other.value, self.error + other.error)

    def __mul__(self, other: "Estimate | ArrayLike") -> "Estimate":
        other = _as_estimate(other)
        with np.errstate(invalid="ignore"):
            parts = [abs(self.value) * other.error, (abs(other.value) + other.error) * self.error]
        error = sum(np.where(np.isnan(part), 0.0, part) for part in parts)  # 0 · ∞
        return self._joined(other, self.value * other.value, error)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Estimate":
        return replace(self, value=-self.value)

    def __sub__(self, other: "Estimate | ArrayLike") -> "Estimate":
        return self + -_as_estimate(other)

    def __rsub__(self, other: ArrayLike) -> "Estimate":
        return -self + other

    def __truediv__(self, other: "Estimate | ArrayLike") -> "Estimate":
        return self * (1 / _as_estimate(other))

    def __rtruediv__(self, other: ArrayLike) -> "Estimate":
        size = abs(self.value)
        with np.errstate(divide="ignore"):
            error = self.error / (size * np.maximum(size - self.error, 0.0))
        return replace(self, value=1 / self.value, error=error) * other

    @property
    def real(self) -> "Estimate":
        return replace(self, value=self.value.real)

    @property
    def imag(self) -> "Estimate":
        return replace(self, value=self.value.imag)

    def _joined(self, other: "Estimate", value: Any, error: Any) -> "Estimate":
        return type(self)(
            plain(value),
            plain(error + np.zeros(np.shape(value))),
            self.evaluations + other.evaluations,
            self.converged and other.converged,
            " ".join(dict.fromkeys(filter(None, (self.message, other.message)))),
            tuple(sorted({*self.powers, *other.powers})),
            ", ".join(dict.fromkeys(filter(None, f"{self.rule}, {other.rule}".split(", ")))),
        )

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)

    def __str__(self) -> str:
        return f"{self.interval} ({self._notes()})" + f"\n{self.message}" * bool(self.message)

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                "value": self.interval,
                self._counted[1]: f"{self.evaluations:,}",
                "rule": self.rule,
                "powers removed": ", ".join(f"{power:g}" for power in self.powers),
                "converged": "yes" if self.converged else "no",
                "note": self.message,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON values. An unbounded error is "inf"."""
        value = np.asarray(self.value)
        return {
            "value": value.real.tolist(),
            **({"imaginary_part": value.imag.tolist()} if np.iscomplexobj(value) else {}),
            "error": np.where(
                np.isfinite(self.error), np.array(self.error, object), "inf"
            ).tolist(),
            "evaluations": self.evaluations,
            "converged": self.converged,
            "message": self.message,
            "powers": list(self.powers),
            **({"rule": self.rule} if self.rule else {}),
        }

    @property
    def interval(self) -> str:
        """The value, to the second digit of its error."""
        if np.ndim(self.value):
            return f"{self.value} ± {np.max(self.error):.1e}"
        digits = 16
        if 0 < self.error < math.inf and 0 < abs(self.value) < math.inf:
            digits = (
                2 + math.floor(math.log10(abs(self.value))) - math.floor(math.log10(self.error))
            )
        return f"{self.value:#.{min(max(digits, 2), 16)}g} ± {self.error:.1e}"

    def _notes(self) -> str:
        count = f"{self.evaluations:,} {self._counted[self.evaluations != 1]}"
        return ", ".join(
            filter(None, (count, self.rule, "" if self.converged else "not converged"))
        )


class Limit(Estimate):
    """An estimate from the values on so many meshes."""

    _counted = ("mesh", "meshes")


def plain(value: ArrayLike) -> Any:
    """A Python number, or an array if it has axes."""
    array = np.asarray(value)
    return array if array.ndim else array.item()


def _as_estimate(other: Estimate | ArrayLike) -> Estimate:
    if isinstance(other, Estimate):
        return other
    if np.asarray(other).dtype.kind not in "biufc":
        raise InputTypeError(f"{other!r} cannot be combined with an estimate. Use a number.")
    return Estimate(plain(other), 0.0)
