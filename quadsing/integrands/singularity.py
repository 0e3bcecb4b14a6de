"""Where a function is not smooth, and how strongly."""

import cmath
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import InputError, InputTypeError, choose
from quadsing.lattices.mesh import ROUNDING, wrap

NodeValue: TypeAlias = float | complex | Literal["keep"]

#: The sets a x1 + b x2 = c on which a function of two variables may be singular, as (a, b).
FORMS = {"x1": (1, 0), "x2": (0, 1), "x2-x1": (-1, 1), "x2+x1": (1, 1)}


@dataclass(frozen=True, init=False)
class Singularity:
    """An algebraic singularity: |∂^α f| ≤ C_α r^(order − |α|) at a small distance r.

    Xing and Lin, *Finite-size effects in periodic coupled cluster*, Definitions 8 and 10.

    Attributes:
        at: The singular point, kept in the cell [−½, ½). With `on`, the right side of the set's
            equation, 0 by default.
        order: γ. A positive order is that of the non-smooth part: 1 + |x| has order 1.
        on: For a function of two variables: "x1", "x2", "x2-x1" or "x2+x1".
        value: What a rule takes at a singular node: a number, or "keep" to evaluate the function.
        logarithm: Whether the bound has an extra factor |log r|.
        offset: Whether a smooth function has been added to the singular one. A nonzero `value`
            implies it.
    """

    at: tuple[float, ...]
    order: float
    on: str | None
    value: NodeValue
    logarithm: bool
    offset: bool

    def __init__(
        self,
        at: ArrayLike | None = None,
        order: float | None = None,
        on: str | Sequence[int] | None = None,
        value: NodeValue = 0.0,
        logarithm: bool = False,
        offset: bool = False,
    ) -> None:
        if at is None and on is None:
            raise InputError(
                'This singularity has no place. Give at=(0, 0, 0) for a point, or on="x2-x1" '
                "for a set."
            )
        form, sign = (None, 1) if on is None else parse_form(on)
        fields = {
            "at": tuple(wrap(sign * _point(0.0 if at is None else at)).tolist()),
            "order": _order(order),
            "on": form,
            "value": _node_value(value),
            "logarithm": bool(logarithm),
            "offset": bool(offset),
        }
        for name, content in fields.items():
            object.__setattr__(self, name, content)

    @property
    def coefficients(self) -> tuple[int, ...]:
        """The weight of each variable in the equation of the singular place."""
        return (1,) if self.on is None else FORMS[self.on]

    @property
    def class_order(self) -> float:
        """The order in Definition 8, which is positive only if the whole function vanishes."""
        return min(self.order, 0.0) if self.offset or self.value != 0 else self.order

    def coincides(self, other: "Singularity") -> bool:
        """Whether the two lie at the same point, or on the same set."""
        apart = abs(wrap(np.subtract(self.at, other.at))).max()
        return self.on == other.on and bool(apart < ROUNDING)

    @property
    def place(self) -> str:
        """The point or the set, in words."""
        if self.on is None:
            return f"at {point_in_words(self.at)}"
        equation = self.on.replace("-", " − ").replace("+", " + ")
        return f"on {equation} = {point_in_words(self.at) if any(self.at) else 0}"

    def __str__(self) -> str:
        return f"order {self.order:g}{' with a logarithm' * self.logarithm} {self.place}"


def point_in_words(point: Iterable[float]) -> str:
    return f"({', '.join(f'{x + 0.0:.6g}' for x in point)})"


def _point(at: ArrayLike) -> Any:
    try:
        point = np.atleast_1d(np.asarray(at, dtype=float))
    except (TypeError, ValueError):
        point = np.array([math.nan])
    if point.ndim != 1 or not point.size or not np.isfinite(point).all():
        raise InputError(f"at={at!r} is not a point. Give one finite number for each axis.")
    return point


def _order(order: Any) -> float:
    try:
        number = float(order)
    except (TypeError, ValueError):
        raise InputTypeError(
            f"The order {order!r} is not a real number. Give order=γ for a function that "
            "behaves like |x|^γ."
        ) from None
    if not math.isfinite(number):
        raise InputError(f"The order {order!r} is not finite. Leave a smooth point undeclared.")
    return number + 0.0


def _node_value(value: Any) -> NodeValue:
    if isinstance(value, str) and value == "keep":
        return "keep"
    number = value.item() if getattr(value, "shape", None) == () else value
    if not isinstance(number, numbers.Complex) or not cmath.isfinite(number):
        raise InputError(
            f'A singular node cannot take the value {value!r}. Give a finite number, or "keep" '
            "to evaluate the function there."
        )
    number = complex(number)
    return number if number.imag else number.real


def parse_form(on: str | Sequence[int]) -> tuple[str, int]:
    """The name of a set in FORMS, and the sign that brings its equation to that form."""
    if isinstance(on, str):
        text = re.sub(r"\s|_", "", on).replace("−", "-").lower().removesuffix("=0")
        spellings = {"x1-x2": (1, -1), "x1=x2": (1, -1), "x2=x1": (-1, 1), "x1+x2": (1, 1)}
        pair = spellings.get(text) or FORMS[choose("singular set", text, FORMS)]
    else:
        pair = tuple(np.ravel(on).tolist())
    for name, (a, b) in FORMS.items():
        for sign in (1, -1):
            if pair == (sign * a, sign * b):
                return name, sign
    raise InputError(f"on={on!r} is not a supported set. Choose from: {', '.join(FORMS)}.")
