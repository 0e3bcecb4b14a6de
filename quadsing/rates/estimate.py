"""A number with an error bar."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

from quadsing.display import fields_as_html


@dataclass(frozen=True, repr=False)
class Estimate:
    """A `value` within about `error` of the truth, from so many `evaluations`.

    `converged` is false when a tolerance was missed or the data are not yet asymptotic; `message`
    then says why. `powers` are the p of the terms m^−p that were eliminated. The value of a
    complex integrand is complex.
    """

    value: float
    error: float
    evaluations: int = 0
    converged: bool = True
    message: str = ""
    powers: tuple[float, ...] = ()
    _counted: ClassVar[tuple[str, str]] = ("evaluation", "evaluations")

    def __float__(self) -> float:
        return float(self.value)

    def __complex__(self) -> complex:
        return complex(self.value)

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
                "powers removed": ", ".join(f"{power:g}" for power in self.powers),
                "converged": "yes" if self.converged else "no",
                "note": self.message,
            }
        )

    def to_dict(self) -> dict[str, Any]:
        """The fields as JSON values. An unbounded error is "inf"."""
        imaginary = {"imaginary_part": self.value.imag} if isinstance(self.value, complex) else {}
        return {
            "value": self.value.real,
            **imaginary,
            "error": self.error if math.isfinite(self.error) else "inf",
            "evaluations": self.evaluations,
            "converged": self.converged,
            "message": self.message,
            "powers": list(self.powers),
        }

    @property
    def interval(self) -> str:
        """The value, to the second digit of its error."""
        digits = 16
        if 0 < self.error < math.inf and 0 < abs(self.value) < math.inf:
            digits = (
                2 + math.floor(math.log10(abs(self.value))) - math.floor(math.log10(self.error))
            )
        return f"{self.value:#.{min(max(digits, 2), 16)}g} ± {self.error:.1e}"

    def _notes(self) -> str:
        count = f"{self.evaluations:,} {self._counted[self.evaluations != 1]}"
        return count if self.converged else f"{count}, not converged"


class Limit(Estimate):
    """An estimate from the values on so many meshes."""

    _counted = ("mesh", "meshes")
