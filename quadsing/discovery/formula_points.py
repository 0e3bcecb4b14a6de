"""A formula's singular points to the last digit, where double precision finds half of them.

A formula is singular only where the base of a power, or the argument of abs, sign or log,
vanishes. Newton's method on the gradient of its squared modulus finds a zero of any multiplicity.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

import mpmath
import sympy

from quadsing.integrands.formula import symbols

_DIGITS = 120
_MOST_STEPS = 400
#: Rounding may hide a zero of fourth order by this much.
_NEAR = 1e-4


def polished(expression: Any, point: tuple[float, ...]) -> tuple[float, ...]:
    """The nearby zero of the innermost part that has one; or else `point` itself."""
    coordinates = symbols(len(point))
    with mpmath.workdps(_DIGITS):
        for part in _critical_parts(expression):
            with suppress(ArithmeticError, NameError, TypeError):  # Not every part is smooth there.
                if zero := _zero_near(part, coordinates, point):
                    return zero
    return point


def _critical_parts(expression: Any) -> Iterator[Any]:
    for node in sympy.postorder_traversal(expression):
        broken_power = node.is_Pow and not (node.exp.is_integer and node.exp.is_nonnegative)
        critical = broken_power or node.func in (sympy.Abs, sympy.sign, sympy.log, sympy.Heaviside)
        if critical and node.args[0].free_symbols:
            yield node.args[0]


@lru_cache(maxsize=64)  # A parameter that moves often leaves this part alone.
def _zero_near(
    part: Any, coordinates: tuple[Any, ...], point: tuple[float, ...]
) -> tuple[float, ...] | None:
    value, start = sympy.lambdify(coordinates, part, "mpmath"), mpmath.matrix(point)
    if abs(value(*start)) > 1e-9:
        return None
    square = part * sympy.conjugate(part) if part.has(sympy.I) else part**2
    gradient = sympy.Matrix([square]).jacobian(coordinates).T
    both = sympy.lambdify(coordinates, [gradient, gradient.jacobian(coordinates)], "mpmath")
    x = start
    for _ in range(_MOST_STEPS):
        if value(*x) == 0:
            break
        slope, curvature = both(*x)
        step = mpmath.lu_solve(curvature, slope)
        x = x - step.apply(mpmath.re)
        if mpmath.norm(step) < 1e-19:
            break
    found = mpmath.norm(x - start) < _NEAR and abs(value(*x)) < 1e-15
    return tuple(round(float(c), 17) for c in x) if found else None
