"""Calling a user's function in double precision, whatever JAX's global setting is."""

import sys
import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeAlias

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, InputTypeError, QuadsingError, QuadsingWarning

#: Maps points [..., axis] to values [...], as NumPy or JAX arrays.
Function: TypeAlias = Callable[[Any], Any]

_BATCH = 1024


def double_precision() -> AbstractContextManager[Any]:
    """Within this context JAX, if it is in use at all, computes in double precision."""
    jax = sys.modules.get("jax")
    return nullcontext() if jax is None else jax.enable_x64(True)


def checked(values: Any, points: Any) -> Any:
    """What a function returned at `points`, unless its shape or its precision is wrong."""
    if not hasattr(values, "dtype"):
        values = np.asarray(values)
    if values.dtype.kind not in "biu" and values.dtype not in (np.float64, np.complex128):
        if values.dtype in (np.longdouble, np.clongdouble):
            return checked(values.astype(complex if values.dtype.kind == "c" else float), points)
        raise InputTypeError(
            f"The integrand returns {values.dtype}, which cannot resolve a quadrature error. "
            "Return float64 or complex128, and remove any cast to a shorter type."
        )
    if values.shape != points.shape[:-1]:
        raise InputError(
            f"The integrand returns shape {values.shape} for points of shape {points.shape}. "
            "Return one value for each point: index coordinates as x[..., 0] and sum over axis=-1."
        )
    return values


def can_trace(function: Function, dim: int) -> bool:
    """Whether JAX can compile the function. Plain NumPy and SciPy code fails the attempt."""
    import jax

    with double_precision():
        points = jax.ShapeDtypeStruct((dim + 2, dim), np.float64)
        try:
            program, values = jax.make_jaxpr(lambda x: function(x), return_shape=True)(points)
        except Exception:  # If the fault is the function's own, calling it plainly shows it.
            return False
    checked(values, points)
    if any(step.primitive.name == "dynamic_slice" for step in program.eqns):
        _refuse_missing_coordinates(function, dim)
    for constant in map(np.asarray, program.consts):
        # Short binary fractions lose nothing in single precision.
        if constant.dtype in (np.float32, np.complex64) and np.any(
            np.round(1024 * constant) != 1024 * constant
        ):
            warnings.warn(
                f"The integrand uses the {constant.dtype} array {constant}, which has only seven "
                "digits. Make constants with numpy.array, or inside the function.",
                QuadsingWarning,
                stacklevel=2,
            )
    return True


def _refuse_missing_coordinates(function: Function, dim: int) -> None:
    """JAX would read the last coordinate in place of one that is out of range."""
    import jax.numpy as jnp
    from jax.experimental import checkify

    with double_precision():
        watched = checkify.checkify(function, checkify.index_checks)
        fault, _ = watched(jnp.full((dim + 2, dim), 0.3))
    if fault.get():
        raise _out_of_range(dim)


def _out_of_range(dim: int) -> InputError:
    return InputError(
        f"The integrand reads an index that is out of range. With dim={dim} the last coordinate "
        f"is x[..., {dim - 1}]; check `dim`."
    )


def as_argument(function: Function) -> Any:
    """The function as an argument of compiled code.

    Members of a family `jax.tree_util.Partial(formula, parameters)` share one compilation. Any
    other function is wrapped anew, so that no earlier compilation with stale globals is reused.
    """
    from jax.tree_util import Partial

    return function if isinstance(function, Partial) else Partial(lambda x: function(x))


def call_plainly(function: Function, points: Reals) -> Array:
    """Values at points [point, axis], without compiling."""
    with double_precision(), np.errstate(all="ignore"):
        try:
            values = function(points)
        except QuadsingError:
            raise
        except IndexError as error:
            raise _out_of_range(points.shape[-1]) from error
        except TypeError as error:
            raise InputTypeError(
                f"The integrand fails on an array of points: {error}. It must take one array of "
                "shape (..., dim), and use numpy or jax.numpy rather than math."
            ) from error
    return np.asarray(np.asarray(checked(values, points)) + 0.0)


def in_batches(compiled: Callable[[Reals], Any], points: Reals, batch: int = _BATCH) -> Array:
    """Apply compiled code to points [point, ...] in batches of one shape, so it compiles once."""
    chunks = [points[start : start + batch] for start in range(0, max(len(points), 1), batch)]
    chunks[-1] = np.resize(chunks[-1], (batch, *points.shape[1:]))
    running = [compiled(chunk) for chunk in chunks]
    return np.concatenate([np.asarray(values) for values in running])[: len(points)]
