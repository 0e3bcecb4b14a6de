"""Pieces and their arithmetic. A piece with ranges among its parameters is a class of integrands.

A piece prints as the code that makes it, which is how a counter-example is handed over.
"""

import numbers
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from quadsing.arguments import whole_number
from quadsing.errors import InputError, InputTypeError
from quadsing.integrands.singularity import FORMS, parse_form
from quadsing.lemmas.members import Member, Term, assemble
from quadsing.lemmas.ranges import Between, Choose, drawn


class Piece(ABC):
    """A periodic function in any dimension. Pieces and numbers combine by `*`, `+` and `-`."""

    __array_ufunc__ = None  # so that a NumPy number on the left defers to us

    @abstractmethod
    def drawn(self, choose: Choose, d: int) -> "Piece":
        """@private One member of the class: the same piece with a number for each range."""

    @abstractmethod
    def terms(self, d: int) -> list[Term]:
        """@private A member, multiplied out."""

    def member(self, d: int, choose: Choose = lambda lowest, highest: 0) -> Member:
        """@private A member with no mean yet, and its code as its name."""
        piece = self.drawn(choose, whole_number("dim", d, "dimension"))
        code = f"{_operand(piece)}.integrand({d})"
        return assemble(piece.terms(d), code, name=code)

    def integrand(self, dim: int) -> Member:
        """With `dim` axes for each variable, and `exact` if known. Of a class, the simplest."""
        return self.member(dim).with_mean()

    def of(self, form: Any) -> "Piece":
        """As a function of "x1", "x2", "x2-x1" or "x2+x1", whose singular points become sets."""
        return _Lifted(self, form)

    def shifted(self, by: Any) -> "Piece":
        """x ↦ f(x − by). Both of two variables move by this step."""
        return _Shifted(self, by)

    def __mul__(self, other: Any) -> "Piece":
        return _Combined(self, "*", _as_piece(other))

    def __rmul__(self, other: Any) -> "Piece":
        return _Combined(_as_piece(other), "*", self)

    def __add__(self, other: Any) -> "Piece":
        return _Combined(self, "+", _as_piece(other))

    def __radd__(self, other: Any) -> "Piece":
        return _Combined(_as_piece(other), "+", self)

    def __neg__(self) -> "Piece":
        return -1 * self

    def __sub__(self, other: Any) -> "Piece":
        return self + -1 * _as_piece(other)

    def __rsub__(self, other: Any) -> "Piece":
        return _as_piece(other) + -self


def on_axes(name: str, value: Any, d: int) -> tuple[float, ...]:
    """A drawn parameter, as one finite number for each axis."""
    try:
        entries = np.broadcast_to(np.asarray(value, dtype=float), d)
        if np.isfinite(entries).all():
            return tuple(entries.tolist())
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{name}={value!r} does not fit {d} dimension(s). Give one finite number, or a tuple "
        "with one for each axis."
    )


@dataclass(frozen=True)
class _Number(Piece):
    value: Any

    def drawn(self, choose: Choose, d: int) -> Piece:
        return _Number(drawn(self.value, choose, d, simplest=1))

    def terms(self, d: int) -> list[Term]:
        return [Term(self.value)]

    def __repr__(self) -> str:
        return str(self.value)


@dataclass(frozen=True)
class _Combined(Piece):
    left: Piece
    sign: str
    right: Piece

    def drawn(self, choose: Choose, d: int) -> Piece:
        return replace(self, left=self.left.drawn(choose, d), right=self.right.drawn(choose, d))

    def terms(self, d: int) -> list[Term]:
        left, right = self.left.terms(d), self.right.terms(d)
        if self.sign == "+":
            return left + right
        return [
            Term(a.coefficient * b.coefficient, a.blocks + b.blocks) for a in left for b in right
        ]

    def __repr__(self) -> str:
        return f"{_operand(self.left, self.sign)} {self.sign} {_operand(self.right, self.sign)}"


@dataclass(frozen=True)
class _Lifted(Piece):
    inner: Piece
    form: Any

    def drawn(self, choose: Choose, d: int) -> Piece:
        return _Lifted(self.inner.drawn(choose, d), drawn(self.form, choose, d))

    def terms(self, d: int) -> list[Term]:
        (name, sign), terms = parse_form(self.form), self.inner.terms(d)
        if sign < 0:
            raise InputError(f"A piece cannot be a function of {self.form!r}. Write {name!r}.")
        if any(form for term in terms for form, _ in term.blocks):
            raise InputError(f"{self.inner} has two variables already. Lift a function of one.")
        return [Term(t.coefficient, tuple((name, block) for _, block in t.blocks)) for t in terms]

    def __repr__(self) -> str:
        return f"{_operand(self.inner)}.of({self.form!r})"


@dataclass(frozen=True)
class _Shifted(Piece):
    inner: Piece
    by: Any

    def drawn(self, choose: Choose, d: int) -> Piece:
        inner, by = self.inner.drawn(choose, d), drawn(self.by, choose, d, axes=True)
        return inner if by == 0 else _Shifted(inner, by)

    def terms(self, d: int) -> list[Term]:
        by = np.array(on_axes("by", self.by, d))
        steps = {None: by} | {form: sum(weights) * by for form, weights in FORMS.items()}
        return [
            Term(term.coefficient, tuple((on, block.moved(steps[on])) for on, block in term.blocks))
            for term in self.inner.terms(d)
        ]

    def __repr__(self) -> str:
        return f"{_operand(self.inner)}.shifted({self.by!r})"


def _as_piece(operand: Any) -> Piece:
    if isinstance(operand, Piece):
        return operand
    if not isinstance(operand, numbers.Number | Between):
        raise InputTypeError(
            f"{operand!r} cannot be combined with a piece. Use a piece, a number or between(...); "
            "to combine with an Integrand, call the piece's .integrand(dim) first."
        )
    return _Number(operand)


def _operand(piece: Piece, beside: str = ".") -> str:
    """Its code, in brackets if it binds less tightly than the operator beside it."""
    loose = isinstance(piece, _Combined) and beside not in (piece.sign, "+")
    return f"({piece})" if loose else repr(piece)
