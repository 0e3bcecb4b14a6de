"""The pieces from which integrands, and classes of them, are built.

Any parameter may be a number, a range `between(a, b)`, a list of choices, or a function of the
dimension d that returns one of these. A tuple gives one entry for each axis.
"""

from abc import abstractmethod
from dataclasses import MISSING, dataclass, fields, replace
from typing import Any

from quadsing.errors import InputError
from quadsing.lemmas.algebra import Piece, on_axes
from quadsing.lemmas.factors import Block, Cosines, Factor, Ripple, Smooth, Vanishing
from quadsing.lemmas.members import Term
from quadsing.lemmas.ranges import Choose, between, drawn

_PER_AXIS = ("at", "heights", "phases", "poles", "powers", "slopes", "weights")


@dataclass(frozen=True, repr=False)
class _Simple(Piece):
    """A piece of one block."""

    @abstractmethod
    def block(self, d: int) -> Block:
        """@private"""

    def drawn(self, choose: Choose, d: int) -> Piece:
        values = {}
        for slot in fields(self):
            simplest, axes = 0 if slot.default is MISSING else slot.default, slot.name in _PER_AXIS
            values[slot.name] = drawn(getattr(self, slot.name), choose, d, simplest, axes)
        return replace(self, **values)

    def terms(self, d: int) -> list[Term]:
        return [Term(1, ((None, self.block(d)),))]

    def _axes(self, name: str, d: int, above: float | None = None) -> tuple[float, ...]:
        values = on_axes(name, getattr(self, name), d)
        if above is not None and min(values) <= above:
            raise InputError(f"{self} is singular along a whole line. Keep {name} above {above}.")
        return values

    def _number(self, name: str) -> float:
        return on_axes(name, getattr(self, name), 1)[0]

    def _whole(self, numbers: tuple[float, ...]) -> None:
        if any(n < 0 or n % 1 for n in numbers):
            raise InputError(f"{self} needs whole powers from 0 up. A Point takes any order.")

    def __repr__(self) -> str:
        """With only those parameters that differ from their defaults."""
        pairs = [(slot, getattr(self, slot.name)) for slot in fields(self)]
        given = (
            f"{slot.name}=" * (slot.default is not MISSING) + repr(value)
            for slot, value in pairs
            if value != slot.default
        )
        return f"{type(self).__name__}({', '.join(given)})"


@dataclass(frozen=True, repr=False)
class Point(_Simple):
    """A singular point: like |y|^order, for y = x − at, and times log |y| with `logarithm`.

    It is a `Factor`, with the ripple of these `heights` and `phases`. `weights` stretch the axes,
    and `even` and `odd` weigh two functions of direction. `constant` is added only at an order
    ≤ 0, where that keeps the order.
    """

    order: Any
    at: Any = 0
    logarithm: Any = False
    even: Any = 0
    odd: Any = 0
    weights: Any = 1
    heights: Any = 0
    phases: Any = 0
    constant: Any = 0

    def block(self, d: int) -> Block:
        order, even, odd, constant = map(self._number, ("order", "even", "odd", "constant"))
        at, weights = self._axes("at", d), self._axes("weights", d, above=0)
        ripple = Ripple(self._axes("heights", d), self._axes("phases", d))
        constant *= order <= 0
        return Factor(order, at, weights, ripple, even, odd, constant, bool(self.logarithm))


def points(order: Any, at: Any = 0, logarithm: Any = False, **fixed: Any) -> Point:
    """The class of points of every shape. `fixed` pins other parameters of `Point`."""
    # On a line, even + constant = −1 would give the zero function, whose values are all rounding.
    shapes = {"even": between(-0.9, 1), "odd": between(-1, 1), "weights": between(0.6, 1.8)}
    smooth = {"heights": between(0, 0.5), "phases": between(-3.14, 3.14)}
    return Point(order, at, logarithm, **shapes | smooth | {"constant": [0, between(0, 1)]} | fixed)


@dataclass(frozen=True, repr=False)
class Direction(_Simple):
    """Like Π_i (y_i / |y|)^powers_i, for y = x − at: a point of order 0."""

    powers: Any
    at: Any = 0

    def block(self, d: int) -> Block:
        self._whole(powers := self._axes("powers", d))
        return Cosines(powers, self._axes("at", d))


@dataclass(frozen=True, repr=False)
class Zero(_Simple):
    """A smooth function like (slopes · y)^order, for y = x − at and a whole order."""

    order: Any
    at: Any = 0
    slopes: Any = 1

    def block(self, d: int) -> Block:
        self._whole((order := self._number("order"),))
        return Vanishing(order, self._axes("at", d), self._axes("slopes", d))


@dataclass(frozen=True, repr=False)
class Wave(_Simple):
    """The smooth function Π_i (1 + heights_i cos(2π x_i + phases_i))."""

    heights: Any = 0
    phases: Any = 0

    def block(self, d: int) -> Block:
        return Ripple(self._axes("heights", d), self._axes("phases", d))


@dataclass(frozen=True, repr=False)
class Peak(_Simple):
    """The smooth function Π_i 1 / (poles_i − cos 2π(x_i − at_i)); sharp for poles near 1."""

    poles: Any = 2
    at: Any = 0

    def block(self, d: int) -> Block:
        return Smooth(self._axes("poles", d, above=1), self._axes("at", d))
