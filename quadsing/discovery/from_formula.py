"""From a formula to a function with its periods, or to an integrand with its singularities."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
import sympy
from numpy.typing import ArrayLike

from quadsing.arrays import Reals
from quadsing.discovery.formula_periods import periods_found
from quadsing.discovery.formula_points import polished
from quadsing.discovery.formula_zeros import APART, critical_parts, zeros
from quadsing.discovery.search import singularity_at
from quadsing.errors import InputError
from quadsing.integrands.formula import VARIABLES, Formula, parse
from quadsing.integrands.formula_tree import Node
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import sample_points
from quadsing.integrands.signature import Call, periods_of
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.lattices.mesh import wrap


def call_of_formula(source: Any, period: ArrayLike | None, args: Any, dim: int | None) -> Call:
    formula = parse(source, args)
    values = formula.values(args)
    periods = _periods(formula, values, period, dim)
    return Call(formula, np.array(periods, dtype=float), True, values)


def from_formula(
    source: Any,
    dim: int | None,
    singularities: Sequence[Singularity] | None,
    lattice: ArrayLike | None,
    exact: complex | None,
    period: ArrayLike | None,
    args: Any,
) -> Integrand:
    formula = parse(source, args)
    values = formula.values(args)
    if any(np.ndim(value) for value in values):
        raise InputError(f"args={args!r} holds an array. An Integrand has one value at a point.")
    periods = _periods(formula, values, period, dim, strict=singularities is None)
    scale, expression = np.array(periods, dtype=float), formula.exactly(periods, values)
    f = Integrand(partial(_scaled, formula, scale, values), len(periods))
    unlisted = ""
    if singularities is None:
        _require_finite(f)
        singularities, unlisted = _singularities(f, formula, scale, values, expression)
    name = " ".join(str(source).split())
    declared = Integrand(f.function, f.dim, singularities, lattice, exact, name)
    return replace(declared, expression=expression, unlisted=unlisted)


def _require_finite(f: Integrand) -> None:
    points = sample_points(f.dim)
    for point in points[~np.isfinite(f(points))][:1]:
        raise InputError(
            f"The formula is not finite at the ordinary point {point_in_words(point)}. Keep the "
            "arguments of roots, logarithms and fractional powers positive, as with abs(...)."
        )


def _scaled(formula: Formula, periods: Reals, values: tuple[Any, ...], x: Any) -> Any:
    return formula(x * periods, *values)


def _periods(
    formula: Formula, values: Any, period: ArrayLike | None, dim: int | None, strict: bool = True
) -> list[Any]:
    """Exact periods, as given or found. Unless `strict`, an axis that has none gets 1."""
    if dim is None:
        dim = max(formula.dim, np.size(period) if period is not None else 1)
    if dim not in range(formula.dim, len(VARIABLES) + 1):
        raise InputError(
            f"dim={dim!r} does not fit a formula in {', '.join(formula.axes)}. Give a dimension "
            f"from {formula.dim} to {len(VARIABLES)}, or leave it out."
        )
    if period is not None:
        return [_exact(p) for p in periods_of(period, dim).tolist()]
    periods = periods_found(formula, values, dim)
    for name, axis in formula.axes.items():
        if periods[axis] is None and strict:
            raise InputError(
                f"The formula is not periodic in {name}. Write it with functions such as "
                f"cos({name}) or cos(2*pi*{name}), or give the period."
            )
    return [p or sympy.S.One for p in periods]


def _exact(period: float) -> Any:
    turns = round(period / math.pi, 9)
    return (
        sympy.Rational(repr(turns)) * sympy.pi
        if turns * math.pi == period
        else sympy.Rational(repr(period))
    )


def _singularities(
    f: Integrand, formula: Formula, periods: Reals, values: tuple[Any, ...], expression: Any
) -> tuple[list[Singularity], str]:
    """The singular points, and in words any other place where the formula need not be analytic."""
    places, unlisted, given = [], "", [*zip(formula.parameters, values, strict=True)]
    for node in dict.fromkeys(critical_parts(formula.tree, expression.has(sympy.I))):
        names = {leaf.text for leaf in node.walk()}
        own = tuple((p, np.asarray(v).item()) for p, v in given if p in names)
        points, curves = _zeros(node, tuple(formula.axes.items()), tuple(periods), own)
        places += list(points)
        for point in curves[:1]:
            unlisted = (
                f"it may be singular along a curve or at many points, such as {_short(point)}"
            )
    found: list[Singularity] = []
    seen = list[Reals]()
    for place in places:
        if any(abs(wrap(place - other)).max() < APART for other in seen):
            continue
        seen.append(place)
        if s := singularity_at(f, np.array(polished(expression, tuple(place)))):
            found.append(s)
        else:
            unlisted = unlisted or f"it may have a singularity of high order at {_short(place)}"
    return sorted(found, key=lambda s: (s.order, s.at)), unlisted


@lru_cache(maxsize=64)  # A parameter that moves, such as an order, often leaves this part alone.
def _zeros(
    node: Node,
    axes: tuple[tuple[str, int], ...],
    periods: tuple[float, ...],
    args: tuple[tuple[str, complex], ...],
) -> tuple[Reals, Reals]:
    part = Formula(node, dict(axes), tuple(dict(args)), None)
    values = tuple(dict(args).values())
    return zeros(partial(_scaled, part, np.array(periods), values), len(periods))


def _short(point: Reals) -> str:
    return point_in_words(point.round(4))
