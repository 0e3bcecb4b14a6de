"""The kinds of control, apart from any widget.

`read` checks what a user gives and returns the value. `shown` is that value as a widget holds it,
a number or a text, which `read` takes too.
"""

import cmath
import math
import numbers
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from quadsing.errors import InputError, InputTypeError, choose


@dataclass(frozen=True)
class Slider:
    name: str
    low: float
    high: float
    step: float

    @property
    def first(self) -> float:
        return self.read(self.low)

    @property
    def whole(self) -> bool:
        return all(isinstance(x, numbers.Integral) for x in (self.low, self.high, self.step))

    def read(self, given: Any) -> float:
        inside = _is_real(given) and self.low <= round(given, 12) <= self.high
        if not inside or (self.whole and given != int(given)):
            raise InputError(
                f"{self.name}={given!r} is not on its slider. Give a {'whole ' * self.whole}number "
                f"from {self.low:g} to {self.high:g}."
            )
        # Steps of 0.1 do not add up exactly, and an order of 1e-17 is not 0.
        return int(given) if self.whole else round(float(given), 12) + 0.0

    def shown(self, value: float) -> float:
        return value


@dataclass(frozen=True, eq=False)
class Menu:
    name: str
    options: Mapping[str, Any]

    @property
    def first(self) -> Any:
        return next(iter(self.options.values()))

    def read(self, given: Any) -> Any:
        if isinstance(given, str) and given in self.options:
            return self.options[given]
        return self.options[self.shown(given)]

    def shown(self, value: Any) -> str:
        for label, option in self.options.items():
            if option is value or np.array_equal(option, value):
                return label
        return choose(self.name, value, self.options)


@dataclass(frozen=True)
class Entry:
    """A box to type in. `read` and `shown` convert from and to its text."""

    name: str
    first: Any
    read: Callable[[Any], Any] = str
    shown: Callable[[Any], str] = str
    hint: str = ""


Control: TypeAlias = Slider | Menu | Entry


def control_of(name: str, given: Any) -> Control:
    """A tuple makes a slider, a list or a mapping a menu, and a number or a text a box."""
    if isinstance(given, tuple):
        return _slider(name, given)
    if isinstance(given, str):
        return Entry(name, given)
    if isinstance(given, numbers.Number):
        return Entry(name, _number(name, given), lambda text: _number(name, text))
    if isinstance(given, list | range | np.ndarray):
        labels = [str(option) for option in given]
        if len(set(labels)) < len(labels):
            labels = [f"{n}: {label}" for n, label in enumerate(labels, start=1)]
        given = dict(zip(labels, given, strict=True))
    if not isinstance(given, Mapping) or not given:
        raise InputTypeError(
            f"{name}={given!r} makes no control. Give (low, high, step) for a slider, a list of "
            "choices for a menu, or a number or a text for a box."
        )
    return Menu(name, {str(label): option for label, option in given.items()})


def _slider(name: str, given: tuple[Any, ...]) -> Slider:
    if len(given) in (2, 3) and all(map(_is_real, given)):
        low, high, *rest = given
        whole = isinstance(high - low, numbers.Integral)
        step = rest[0] if rest else 1 if whole else (high - low) / 20
        if 0 < step <= high - low + 1e-12:
            return Slider(name, low, high, step)
    raise InputError(
        f"{name}={given!r} is no range. Give (low, high) or (low, high, step) for a slider. A "
        f"tuple that is one value goes into a list of choices: {name}=[{given!r}]."
    )


def _number(name: str, given: Any) -> Any:
    for kind in (int, float, complex):
        with suppress(ValueError):
            if cmath.isfinite(number := kind(str(given).replace(" ", "").replace("−", "-"))):
                return number
    raise InputError(f"{name}={given!r} is no finite number. Type one such as 0.5 or 1+0.1j.")


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and math.isfinite(value)
