"""Calling a user's function in double precision, whatever JAX's global setting is."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, TypeAlias

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, InputTypeError, QuadsingError

#: Maps points [..., axis] to values [...], as NumPy or JAX arrays.
Function: TypeAlias = Callable[[Any], Any]


def double_precision() -> AbstractContextManager[Any]:
    """Within this context JAX, if it is in use at all, computes in double precision."""
    jax = sys.modules.get("jax")
    return nullcontext() if jax is None else jax.enable_x64(True)


def may_use_jax(function: Function, argument: Reals) -> bool:
    """False if JAX is still unloaded after a call. It then stays so, which saves a second."""
    if "jax" not in sys.modules:
        with suppress(Exception), np.errstate(all="ignore"):  # A later call shows the fault.
            function(argument)
    return "jax" in sys.modules


class ArrayValuesError(InputError):
    """An array at each point, where one number is needed."""


def in_double(values: Any) -> Any:
    """What a function returned, unless it has less than double precision."""
    if not hasattr(values, "dtype"):
        values = np.asarray(values)
    if values.dtype in (np.longdouble, np.clongdouble):
        return values.astype(complex if values.dtype.kind == "c" else float)
    if values.dtype.kind not in "biu" and values.dtype not in (np.float64, np.complex128):
        raise InputTypeError(
            f"The integrand returns {values.dtype}, which cannot resolve a quadrature error. "
            "Return float64 or complex128, and remove any cast to a shorter type."
        )
    return values


def require_one_value(shape: tuple[int, ...], points: tuple[int, ...]) -> None:
    """Values of this shape must be one for each point. On a line they may keep the points' axis."""
    if shape != points[:-1] and not (shape == points and points[-1] == 1):
        raise (ArrayValuesError if shape[:1] == points[:1] else InputError)(
            f"The integrand returns shape {shape} for points of shape {points}. "
            "Return one value for each point: index coordinates as x[..., 0] and sum over axis=-1."
        )


def require_pointwise(function: Callable[[Reals], Array], points: Reals, values: Array) -> None:
    """Refuse a function whose `values` at some points change when the others are left out."""
    fewer = function(points[:3])
    if abs(fewer - values[:3]).max() > 1e-6 * np.median(abs(values)) + 1e-6 * abs(fewer).max():
        raise mixed_points()


def mixed_points() -> InputError:
    return InputError(
        "The integrand's value at one point depends on the other points of the same call. The "
        "usual cause is a sum, a product or a norm with no axis: give it axis=-1."
    )


def out_of_range(dim: int) -> InputError:
    return InputError(
        f"The integrand reads an index that is out of range. With dim={dim} the last coordinate "
        f"is x[..., {dim - 1}]; check `dim`."
    )


def call_plainly(function: Function, points: Reals) -> Array:
    """Values at points [point, axis], without compiling."""
    with double_precision(), np.errstate(all="ignore"):
        try:
            values = function(points)
        except QuadsingError:
            raise
        except IndexError as error:
            raise out_of_range(points.shape[-1]) from error
        except TypeError as error:
            raise InputTypeError(
                f"The integrand fails on an array of points: {error}. It must take one array of "
                "shape (..., dim), and use numpy or jax.numpy rather than math. `integrate` also "
                "takes a function of single numbers, without Integrand."
            ) from error
    values = np.asarray(in_double(values)) + 0.0
    require_one_value(values.shape, points.shape)
    return np.asarray(values).reshape(len(points))


def in_batches(compiled: Callable[[Reals], Any], points: Reals, batch: int) -> Array:
    """Apply compiled code to points [point, ...] in batches of one shape, so it compiles once."""
    chunks = [points[start : start + batch] for start in range(0, max(len(points), 1), batch)]
    chunks[-1] = np.resize(chunks[-1], (batch, *points.shape[1:]))
    running = [compiled(chunk) for chunk in chunks]
    return np.concatenate([np.asarray(values) for values in running])[: len(points)]
