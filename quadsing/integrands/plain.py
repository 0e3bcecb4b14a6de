"""A function as people write it, turned into one of arrays of fractional points.

Its value at a single point defines it. Any faster way to call it must reproduce such values.
"""

import itertools
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, QuadsingError
from quadsing.integrands import evaluation
from quadsing.integrands.evaluation import Function
from quadsing.integrands.probes import sample_points
from quadsing.integrands.signature import Call
from quadsing.integrands.singularity import point_in_words
from quadsing.integrands.vectorised import with_numpy

#: Maps fractional points [point, axis] to values [point, ...].
Batched = Callable[[Reals], Array]

_TRIALS = 13  # points in a trial batch; a prime that is unlikely to be the length of another axis


def traced(call: Call) -> Any:
    """The function as an argument of compiled code, or None if JAX cannot trace it."""
    if not evaluation.may_use_jax(call.readings()[0], sample_points(call.dim)[0]):
        return None
    from quadsing.integrands import traceable, tracing

    for at_point in call.readings():
        try:
            function = tracing.snapshot(at_point, (call.dim,))
        except Exception:  # If the fault is the function's own, calling it plainly shows it.
            continue
        jaxpr = function.func.jaxpr
        evaluation.in_double(jaxpr.outvars[0].aval)
        traceable.refuse_missing_coordinates(at_point, jaxpr)
        traceable.warn_of_single_precision(function.args[1])
        if call.vector:
            traceable.refuse_mixed_points(call.of_vector, call.dim)
        return function
    return None


def batched(call: Call) -> tuple[Batched, bool]:
    """The fastest way to call a function that JAX cannot trace, and whether it takes arrays."""
    points = sample_points(call.dim)[:_TRIALS]
    one_by_one, expected = _pointwise(call, points)
    for way in (*_ways(call, expected.ndim - 1), *_ways(with_numpy(call), expected.ndim - 1)):
        with suppress(Exception), warnings.catch_warnings(action="ignore"):
            if _agree(way(points), expected) and _agree(way(points[1:3]), expected[1:3]):
                return way, True
    if call.vector and _takes_rows(call, points, expected):
        raise evaluation.mixed_points()
    return one_by_one, False


def _pointwise(call: Call, points: Reals) -> tuple[Batched, Array]:
    """The first reading that works at some of these points, and its values at all of them."""
    faults = []
    for at_point, point in itertools.product(call.readings(), points):
        try:
            value = _quietly(at_point, point)
        except QuadsingError:
            raise
        except (TypeError, IndexError, ValueError, AttributeError, ArithmeticError) as fault:
            faults.append(fault)
        else:
            one_by_one = partial(_quietly, partial(_loop, at_point, value * np.nan))
            return one_by_one, one_by_one(points)
    raise InputError(
        f"The function fails at {point_in_words(points[0] * call.periods)} with {faults[0]!r}. "
        + call.remedy
    ) from faults[0]


def _loop(at_point: Function, undefined: Array, points: Reals) -> list[Any]:
    values = []
    for point in points:
        try:
            values.append(_number(at_point(point)))
        except (ArithmeticError, ValueError):  # Where NumPy returns inf or NaN, `math` raises.
            values.append(undefined)
    return values


def _number(value: Any) -> Any:
    """SymPy's and mpmath's numbers as Python's."""
    if (
        isinstance(value, float | complex)
        or not hasattr(value, "conjugate")
        or hasattr(value, "shape")
    ):
        return value
    number = complex(value)
    return number if number.imag else number.real


def _ways(call: Call, rank: int) -> Iterator[Batched]:
    """Calls on many points at once, for values with `rank` axes."""

    def by_rows(x: Reals) -> Any:
        return call.of_vector(x * call.periods)

    def by_columns(x: Reals, spare: int = 0) -> Any:
        columns = np.multiply(x.T, call.periods[:, None], order="C")
        return call.at(columns.reshape(*columns.shape, *(1,) * spare))

    def points_last(x: Reals) -> Any:
        return np.moveaxis(np.asarray(by_columns(x)), -1, 0)

    ways: list[Function] = [by_rows] * (call.vector or call.dim == 1) + [by_columns]
    if rank:
        ways += [points_last, *(partial(by_columns, spare=n + 1) for n in range(rank))]
    return (partial(_quietly, way) for way in ways)


def _quietly(function: Function, points: Reals) -> Array:
    with evaluation.double_precision(), np.errstate(all="ignore"):
        values = np.asarray(_number(function(points)))
    return np.asarray(evaluation.in_double(values) + 0.0)


def _agree(values: Array, expected: Array) -> bool:
    known = np.isfinite(expected)
    scale = abs(expected[known]).max(initial=0.0)
    return values.shape == expected.shape and np.allclose(
        values[known], expected[known], rtol=1e-9, atol=1e-12 * scale
    )


def _takes_rows(call: Call, points: Reals, expected: Array) -> bool:
    """Whether the function gives one value for each row, as if written for arrays of points."""
    try:
        return next(_ways(call, 0))(points).shape == expected.shape
    except (TypeError, IndexError, ValueError):
        return False
