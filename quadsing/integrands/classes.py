"""Singularity classes, and how arithmetic on functions carries them along.

Xing and Lin, *Finite-size effects in periodic coupled cluster*, Definitions 8 and 10, Lemma 11.
"""

import itertools
import operator
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import InputError, InputTypeError
from quadsing.integrands.singularity import NodeValue, Singularity
from quadsing.lattices.mesh import ROUNDING, wrap


@dataclass(frozen=True, init=False)
class SingularityClass:
    """The periodic functions of one or two variables that are smooth but for `singularities`.

    Each variable has `d` axes. `+` and `*` give the class of a sum and of a product.
    """

    singularities: tuple[Singularity, ...]
    d: int
    variables: int

    def __init__(
        self, singularities: Iterable[Singularity], d: int, variables: int | None = None
    ) -> None:
        declared = list(singularities)
        for item in declared:
            if not isinstance(item, Singularity):
                raise InputTypeError(
                    f"{item!r} is not a Singularity. Declare it as Singularity(at=..., order=...)."
                )
        if variables is None:
            variables = 2 if any(s.on for s in declared) else 1
        fitted = [_fitted(s, d, variables) for s in declared]
        object.__setattr__(self, "singularities", _merged(fitted, _declared_twice))
        object.__setattr__(self, "d", d)
        object.__setattr__(self, "variables", variables)
        for sets, order in self.crossings():
            if order <= -2 * d:
                raise InputError(
                    f"The singularities {'; '.join(map(str, sets))} meet with a total order of "
                    f"{order:g}, so the integral diverges. The total must exceed {-2 * d}."
                )

    def crossings(self) -> Iterator[tuple[tuple[Singularity, ...], float]]:
        """Each group of singular sets that pass through one point, and its total order."""
        for count in range(2, 5):
            for sets in itertools.combinations([s for s in self.singularities if s.on], count):
                if _meet(sets):
                    yield sets, sum(s.order for s in sets)

    def __add__(self, other: "SingularityClass") -> "SingularityClass":
        both = _merged(self._beside(other), _sum)
        # Where only one term is singular, the other is a smooth function added to it.
        return self._with(
            s if self._has(s) and other._has(s) else replace(s, offset=True) for s in both
        )

    def __mul__(self, other: "SingularityClass") -> "SingularityClass":
        return self._with(_merged(self._beside(other), _product))

    def shifted(self, by: ArrayLike) -> "SingularityClass":
        """The class of x ↦ f(x − by)."""
        steps = np.broadcast_to(by, self.variables * self.d).reshape(self.variables, self.d)
        return self._with(
            replace(s, at=s.at + np.array(s.coefficients) @ steps) for s in self.singularities
        )

    def reflected(self) -> "SingularityClass":
        """The class of x ↦ f(−x)."""
        return self._with(replace(s, at=tuple(-c for c in s.at)) for s in self.singularities)

    def integrated(self, variable: int = 2) -> "SingularityClass":
        """The class of the mean over x1 or x2, as a function of the other variable.

        Where two sets of orders γ1, γ2 cross, the mean gains a non-smooth part of order
        γ1 + γ2 + d, perhaps with a logarithm if that is a whole number ≥ 0. Its `class_order`
        is min(0, γ1 + γ2 + d): the sharp form of Lemma 11.
        """
        if self.variables != 2 or variable not in (1, 2):
            raise InputError(
                f"A function of {self.variables} variable(s) has no partial integral over "
                f"x{variable}. It needs two variables, and variable=1 or 2."
            )
        inner, outer = variable - 1, 2 - variable
        fixed = [replace(s, on=None) for s in self.singularities if not s.coefficients[inner]]
        gained = []
        for sets, _ in self.crossings():
            if all(s.coefficients[inner] for s in sets):
                order = self.d + sum(s.order for s in sets)
                logarithm = any(s.logarithm for s in sets) or (order >= 0 and order % 1 == 0)
                gained += [
                    Singularity(point[outer], order, logarithm=logarithm, offset=True)
                    for point in _common_points(sets)
                ]
        return SingularityClass(fixed, self.d) * SingularityClass(_merged(gained, _sum), self.d)

    def _has(self, singularity: Singularity) -> bool:
        return any(s.coincides(singularity) for s in self.singularities)

    def _with(self, singularities: Iterable[Singularity]) -> "SingularityClass":
        return SingularityClass(singularities, self.d, self.variables)

    def _beside(self, other: "SingularityClass") -> tuple[Singularity, ...]:
        if (self.d, self.variables) != (other.d, other.variables):
            raise InputError(
                f"A function of {self.variables} × {self.d} coordinates cannot be combined with "
                f"one of {other.variables} × {other.d}. Give both the same variables."
            )
        return self.singularities + other.singularities

    def __str__(self) -> str:
        return "; ".join(map(str, self.singularities)) or "smooth"


def _fitted(singularity: Singularity, d: int, variables: int) -> Singularity:
    """The singularity with one coordinate for each axis, if it can belong to the class."""
    if len(singularity.coefficients) != variables:
        raise InputError(
            f"The singularity {singularity.place} does not fit a function of {variables} "
            "variable(s). One variable takes points (at=), and two take sets (on=)."
        )
    if singularity.at == (0.0,):
        singularity = replace(singularity, at=(0.0,) * d)
    if len(singularity.at) != d:
        pair = " With on=, dim counts the axes of both variables." * (variables == 2)
        raise InputError(
            f"The singularity {singularity.place} has {len(singularity.at)} coordinate(s), but "
            f"its variable has {d}. Give one for each axis.{pair}"
        )
    if singularity.order <= -d:
        raise InputError(
            f"A singularity of {singularity} is not integrable in {d} dimension(s). "
            f"The order must be greater than {-d}."
        )
    return singularity


def _merged(
    singularities: Iterable[Singularity], merge: Callable[[Singularity, Singularity], Singularity]
) -> tuple[Singularity, ...]:
    distinct: list[Singularity] = []
    for new in singularities:
        for index, old in enumerate(distinct):
            if old.coincides(new):
                distinct[index] = merge(old, new)
                break
        else:
            distinct.append(new)
    return tuple(distinct)


def _strongest(a: Singularity, b: Singularity) -> Singularity:
    return min(a, b, key=lambda s: (s.order, not s.logarithm))


def _declared_twice(a: Singularity, b: Singularity) -> Singularity:
    if a.value != b.value:
        raise InputError(
            f"The singularity {a.place} is declared twice, with the values {a.value!r} and "
            f"{b.value!r}. Declare it once."
        )
    return _strongest(a, b)


def _sum(a: Singularity, b: Singularity) -> Singularity:
    value = _node_value(operator.add, a.value, b.value)
    offset = any(s.class_order < s.order for s in (a, b))
    return replace(_strongest(a, b), value=value, offset=offset)


def _product(a: Singularity, b: Singularity) -> Singularity:
    """By Leibniz's rule: each singular part multiplies the whole of the other factor."""
    order = min(a.order + b.class_order, b.order + a.class_order)
    value = 0.0 if 0 in (a.value, b.value) else _node_value(operator.mul, a.value, b.value)
    offset = any(s.class_order < s.order for s in (a, b))
    return Singularity(a.at, order, a.on, value, a.logarithm or b.logarithm, offset)


def _node_value(
    combine: Callable[[complex, complex], complex], a: NodeValue, b: NodeValue
) -> NodeValue:
    return "keep" if isinstance(a, str) or isinstance(b, str) else combine(a, b)


def _meet(sets: tuple[Singularity, ...]) -> bool:
    return len({s.on for s in sets}) == len(sets) and bool(_common_points(sets))


def _common_points(sets: tuple[Singularity, ...]) -> list[np.typing.NDArray[np.float64]]:
    """The points [variable, axis] that lie on all of these sets, no two of them parallel."""
    forms, sides = np.array([s.coefficients for s in sets]), np.array([s.at for s in sets])
    # x2 − x1 and x2 + x1 cross twice along each axis; any other pair crosses once.
    images = range(round(abs(np.linalg.det(forms[:2]))))
    points = [
        np.linalg.solve(forms[:2], sides[:2] + np.outer([0, 1], image))
        for image in itertools.product(images, repeat=sides.shape[1])
    ]
    return [x for x in points if abs(wrap(forms @ x - sides)).max() < ROUNDING]
