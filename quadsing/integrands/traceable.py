"""Whether JAX can take a function, and the faults that JAX would pass over in silence."""

import warnings
from collections.abc import Iterable
from typing import Any

import jax
import numpy as np

from quadsing.errors import QuadsingWarning
from quadsing.integrands import evaluation
from quadsing.integrands.evaluation import Function, double_precision
from quadsing.integrands.tracing import steps_of

_POINTS = 1009  # a length that no other axis is likely to have
_MIXING = ("reduce_sum", "reduce_prod", "reduce_max", "reduce_min")


def can_trace(function: Function, dim: int) -> bool:
    """Whether JAX can compile a function of points. NumPy and SciPy code fails the attempt."""
    if (program := _on_many_points(function, dim)) is None:
        return False
    shapes = [evaluation.in_double(value).shape for value in program.out_avals]
    evaluation.require_one_value(shapes[0] if len(shapes) == 1 else (len(shapes),), (_POINTS, dim))
    _refuse_mixing(program)
    refuse_missing_coordinates(function, program.jaxpr)
    warn_of_single_precision(program.consts)
    return True


def refuse_mixed_points(function: Function, dim: int) -> None:
    """A function that gives one value for each row was written for arrays, and must be right."""
    program = _on_many_points(function, dim)
    if program is not None and program.out_avals[0].shape[:1] == (_POINTS,):
        _refuse_mixing(program)


def _on_many_points(function: Function, dim: int) -> Any:
    with double_precision():
        try:
            return jax.make_jaxpr(lambda x: function(x))(
                jax.ShapeDtypeStruct((_POINTS, dim), float)
            )
        except Exception:  # If the fault is the function's own, calling it plainly shows it.
            return None


def _refuse_mixing(program: Any) -> None:
    for step in steps_of(program.jaxpr):
        axes = step.params["axes"] if step.primitive.name in _MIXING else ()
        if any(step.invars[0].aval.shape[axis] == _POINTS for axis in axes):
            raise evaluation.mixed_points()


def refuse_missing_coordinates(function: Function, jaxpr: Any) -> None:
    """JAX would read the last coordinate in place of one that is out of range."""
    if any(step.primitive.name == "dynamic_slice" for step in jaxpr.eqns):
        from jax.experimental import checkify

        shape = jaxpr.invars[-1].aval.shape
        with double_precision():
            watched = checkify.checkify(function, checkify.index_checks)
            fault, _ = watched(jax.numpy.full(shape, 0.3))
        if fault.get():
            raise evaluation.out_of_range(shape[-1])


def warn_of_single_precision(constants: Iterable[Any]) -> None:
    for constant in map(np.asarray, constants):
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
