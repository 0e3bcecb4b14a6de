"""Evaluating a function on a product grid, each step only over the axes that it depends on.

In Σ_i cos 2πx_i each cosine depends on one axis, so m³ nodes need 3 m cosines, not 3 m³. To find
such savings in any function, it is traced at a single point and replayed one scalar at a time,
with each scalar held as an array that broadcasts over the grid.
"""

import math
import operator
from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.extend.core import Literal

from quadsing.arrays import Array
from quadsing.integrands.evaluation import Function

#: Past this many scalar steps, compiling them costs more than they save.
_MOST_STEPS = 1500

_ELEMENTWISE = frozenset(
    """abs acos acosh add and asin asinh atan atan2 atanh bessel_i0e bessel_i1e cbrt ceil clamp
    complex conj convert_element_type copy cos cosh div eq erf erfc exp exp2 expm1 floor ge gt
    imag integer_pow is_finite le lgamma log log1p logistic lt max min mul ne neg not or pow real
    rem round rsqrt select_n sign sin sinh sqrt square sub tan tanh xor""".split()  # noqa: SIM905
)
_REDUCTIONS: dict[str, Callable[[Any, Any], Any]] = {
    "reduce_sum": operator.add,
    "reduce_prod": operator.mul,
    "reduce_max": jnp.maximum,
    "reduce_min": jnp.minimum,
    "reduce_and": operator.and_,
    "reduce_or": operator.or_,
}


class _Inseparable(Exception):
    """The function has a step that cannot be replayed by scalars."""


class _Scalar:
    """One entry of a traced array, over the grid. The box hides it from NumPy's conversions."""

    def __init__(self, values: Any) -> None:
        self.values = values

    @cached_property
    def stored(self) -> Any:
        """The values, kept from being fused into a larger loop and recomputed at every node."""
        return jax.lax.optimization_barrier(self.values)


def on_grid(function: Function, coordinates: Sequence[jax.Array]) -> Any:
    """The function on the grid to which the coordinates of each axis broadcast."""
    dim = len(coordinates)
    program = jax.make_jaxpr(lambda x: function(x))(jax.ShapeDtypeStruct((1, dim), np.float64))
    try:
        point = np.array([[_Scalar(x) for x in coordinates]])
        [values] = _replay(program, [point], budget=[_MOST_STEPS])
        return _boxed(values).item().values + 0.0
    except _Inseparable:
        points = jnp.stack(jnp.broadcast_arrays(*coordinates), axis=-1)
        return function(points.reshape(-1, dim)).reshape(points.shape[:-1]) + 0.0


def _replay(program: Any, arguments: Sequence[Any], budget: list[int]) -> list[Any]:
    """Run a traced program. Arrays that depend on the point are NumPy arrays of scalars."""
    names = (*program.jaxpr.constvars, *program.jaxpr.invars)
    known = dict(zip(names, (*program.consts, *arguments), strict=True))

    def read(name: Any) -> Any:
        return name.val if isinstance(name, Literal) else known[name]

    for step in program.jaxpr.eqns:
        inputs = [read(name) for name in step.invars]
        if step.primitive.name in ("jit", "custom_jvp_call", "custom_vjp_call"):
            outputs = _replay(step.params.get("jaxpr") or step.params["call_jaxpr"], inputs, budget)
        elif any(map(_is_boxed, inputs)):
            budget[0] -= max(name.aval.size for name in (*step.invars, *step.outvars))
            if budget[0] < 0 or step.primitive.multiple_results:
                raise _Inseparable
            outputs = [
                np.reshape(_by_scalars(step, *map(_boxed, inputs)), step.outvars[0].aval.shape)
            ]
        else:
            result = step.primitive.bind(*inputs, **step.params)
            outputs = result if step.primitive.multiple_results else [result]
        known.update(zip(step.outvars, outputs, strict=True))
    return [read(name) for name in program.jaxpr.outvars]


def _by_scalars(step: Any, *inputs: Array) -> Any:
    """The entries of one step's result, in row-major order."""
    name, options, first = step.primitive.name, step.params, inputs[0]
    if name in _ELEMENTWISE:
        return _map(lambda *x: step.primitive.bind(*jnp.broadcast_arrays(*x), **options), *inputs)
    if name in _REDUCTIONS and first.size:
        return _reduce(_REDUCTIONS[name], first, options["axes"])
    match name:
        case "squeeze" | "reshape" if options.get("dimensions") is None or name == "squeeze":
            return first
        case "transpose":
            return first.transpose(options["permutation"])
        case "rev":
            return np.flip(first, options["dimensions"])
        case "concatenate":
            return np.concatenate(inputs, options["dimension"])
        case "stack":
            return np.stack(inputs, options["axis"])
        case "slice":
            strides = options["strides"] or [1] * first.ndim
            return first[
                tuple(map(slice, options["start_indices"], options["limit_indices"], strides))
            ]
        case "broadcast_in_dim":
            new = np.setdiff1d(range(len(options["shape"])), options["broadcast_dimensions"])
            return np.broadcast_to(
                np.expand_dims(first, new.astype(int).tolist()), options["shape"]
            )
        case "dot_general" if not options["dimension_numbers"][1][0] and first.size:
            return _contract(first, inputs[1], *options["dimension_numbers"][0])
    raise _Inseparable


def _contract(left: Array, right: Array, over_left: Any, over_right: Any) -> Array:
    length = math.prod(left.shape[axis] for axis in over_left)
    rows = np.moveaxis(left, over_left, range(len(over_left))).reshape(length, -1, 1)
    columns = np.moveaxis(right, over_right, range(len(over_right))).reshape(length, 1, -1)
    return _reduce(operator.add, _map(operator.mul, rows, columns), (0,))


def _reduce(combine: Callable[[Any, Any], Any], scalars: Array, axes: Sequence[int]) -> Array:
    length = math.prod(scalars.shape[axis] for axis in axes)
    rows = np.moveaxis(scalars, axes, range(len(axes))).reshape(length, -1)
    return reduce(partial(_map, combine), rows)


def _map(operation: Callable[..., Any], *inputs: Array) -> Array:
    arrays = np.broadcast_arrays(*inputs)
    entries = zip(*(array.flat for array in arrays), strict=True)
    results = [_apply(operation, *entry) for entry in entries]
    return np.array(results, dtype=object).reshape(arrays[0].shape)


def _apply(operation: Callable[..., Any], *operands: _Scalar) -> _Scalar:
    shape = np.broadcast_shapes(*(x.values.shape for x in operands))
    return _Scalar(
        operation(*(x.values if x.values.shape in ((), shape) else x.stored for x in operands))
    )


def _is_boxed(array: Any) -> bool:
    return isinstance(array, np.ndarray) and array.dtype == object


def _boxed(array: Any) -> Any:
    if _is_boxed(array):
        return array
    whole = jnp.asarray(array)
    scalars = [_Scalar(whole[index]) for index in np.ndindex(whole.shape)]
    return np.array(scalars, dtype=object).reshape(whole.shape)
