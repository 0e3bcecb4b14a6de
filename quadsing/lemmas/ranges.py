"""Parameters that are drawn at random. They turn one integrand into a class of them."""

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from quadsing.errors import InputError

#: The source of randomness: a whole number from the first to the second. 0 is the simplest.
Choose: TypeAlias = Callable[[int, int], int]


@dataclass(frozen=True, repr=False)
class Between:
    """See `between`."""

    lowest: float
    highest: float
    step: float | None

    def draw(self, choose: Choose, simplest: float) -> float:
        # Claims break most often at whole numbers and halves, which also read best.
        steps = [self.step] if self.step else [1, 0.5, 0.01, 0.01, 0.01][choose(0, 4) :]
        for step in steps:
            first = math.ceil(self.lowest / step - 1e-9)
            last = math.floor(self.highest / step + 1e-9)
            if first <= last:
                start = min(max(round(simplest / step), first), last)
                value = round(step * (start + choose(first - start, last - start)), 12)
                return value if value % 1 else int(value)
        raise InputError(f"{self} holds no multiple of {steps[-1]:g}. Give a smaller step.")

    def __repr__(self) -> str:
        step = "" if self.step is None else f", step={self.step:g}"
        return f"between({self.lowest:g}, {self.highest:g}{step})"


def between(lowest: float, highest: float, step: float | None = None) -> Between:
    """Any multiple of `step` in this range; by default hundredths, and often a whole or a half."""
    given = (lowest, highest, 1 if step is None else step)
    finite = all(isinstance(x, numbers.Real) and math.isfinite(x) for x in given)
    if not finite or lowest > highest or given[2] <= 0:
        raise InputError(
            f"between({lowest!r}, {highest!r}, step={step!r}) holds no number. Give a finite "
            "range, its lower end first, and a positive step."
        )
    return Between(float(lowest), float(highest), step)


def drawn(parameter: Any, choose: Choose, d: int, simplest: Any = 0, axes: bool = False) -> Any:
    """A value from a range, from a list of choices, or from a function of d that gives either.

    With `axes` there is one for each axis, which a tuple spells out.
    """
    if callable(parameter):
        return drawn(parameter(d), choose, d, simplest, axes)
    if isinstance(parameter, list):
        if not parameter:
            raise InputError("A parameter is an empty list. Give it at least one choice.")
        return drawn(parameter[choose(0, len(parameter) - 1)], choose, d, simplest, axes)
    if axes:
        entries = parameter if isinstance(parameter, tuple) else (parameter,) * d
        values = tuple(drawn(entry, choose, d, simplest) for entry in entries)
        return values[0] if len(values) == d and len(set(values)) == 1 else values
    return parameter.draw(choose, simplest) if isinstance(parameter, Between) else parameter
