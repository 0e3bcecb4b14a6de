"""`integrate`: the mean of a function, a formula or an integrand, however it is written."""

import numbers
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arguments import positive_number
from quadsing.errors import InputError, QuadsingWarning
from quadsing.integrands import plain
from quadsing.integrands.evaluation import ArrayValuesError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import sample_points
from quadsing.integrands.signature import Call
from quadsing.integration.adaptive import compiled_job, mean_of, run
from quadsing.integration.job import Budget, Job
from quadsing.rates.estimate import Estimate

_SMALLEST_BUDGET = 100
_STRETCH = 50  # of the default budget, for the iterated rule on a function that takes arrays


class _DefaultTolerance(float):
    """It gives way to a relative tolerance."""


class _DefaultBudget(int):
    """It is stretched where that is cheap."""


TOL, BUDGET = _DefaultTolerance(1e-10), _DefaultBudget(30_000_000)


def integrate(
    f: Any,
    tol: float = TOL,
    max_evaluations: int = BUDGET,
    *,
    rtol: float = 0.0,
    period: ArrayLike | None = None,
    args: Any = (),
    dim: int | None = None,
) -> Estimate:
    """The mean of f over its cell, with an error within max(tol, rtol |value|).

    The cell is searched for singular points, peaks and jumps, declared orders are verified, and the
    rule is chosen from what is found; `rule` in the result names it. If the tolerance is out of
    reach, the best estimate comes with a warning, `converged=False` and a `message`.

    Args:
        f: A function `f(kx, ky, ..., *args)` or `f(k, *args)`, written with JAX, NumPy or `math`; a
            formula, as text or from SymPy; or an `Integrand`. Values may be complex, and arrays.
        tol: The absolute tolerance. If only `rtol` is given, that alone counts.
        max_evaluations: The budget. By default the iterated rule may take 50 times as many, unless
            the function has to be called point by point.
        period: One number, or one for each axis. By default 1; a formula's is found.
        args: Further arguments of f, as a tuple or by name. New values need no new compilation.
        dim: The number of coordinates, for a function of one vector.
    """
    goal = Goal.of(tol, rtol, max_evaluations)
    if not isinstance(f, Integrand):
        result = run(goal.job(as_call(f, period, args, dim)))
    else:
        call = as_call(f, period, args, dim)
        try:
            result = mean_of(f, goal.tol, goal.rtol, goal.budget())
        except ArrayValuesError:
            declared = f.singularities if f.variables == 1 else ()
            result = run(replace(goal.job(call), singularities=declared))
    if not result.converged:
        warnings.warn(result.message, QuadsingWarning, stacklevel=2)
    return result


@dataclass(frozen=True)
class Goal:
    """The tolerances and the budget, checked."""

    tol: float
    rtol: float
    max_evaluations: float

    @classmethod
    def of(cls, tol: Any, rtol: Any, max_evaluations: Any) -> "Goal":
        if rtol != 0:
            rtol = positive_number("rtol", rtol, "tolerance")
        unset = rtol and (tol is TOL or tol == 0)
        tol = 0.0 if unset else positive_number("tol", tol, "tolerance")
        if (
            not isinstance(max_evaluations, numbers.Real)
            or not float(max_evaluations) >= _SMALLEST_BUDGET
        ):
            raise InputError(
                f"max_evaluations={max_evaluations!r} is too few for an estimate with an error. "
                f"Allow {_SMALLEST_BUDGET} or more."
            )
        return cls(tol, rtol, max_evaluations)  # type: ignore[arg-type]

    def budget(self, takes_arrays: bool = True) -> Budget:
        stretched = takes_arrays and self.max_evaluations is BUDGET
        return Budget(min(self.max_evaluations, 1e15), _STRETCH if stretched else 1)

    def job(self, call: Call) -> Job:
        if (now := plain.traced(call)) is not None:
            return compiled_job(now, call.dim, self.tol, self.rtol, self.budget())
        function, takes_arrays = plain.batched(call)
        shape = function(sample_points(call.dim)[:1]).shape[1:]
        return Job(function, call.dim, self.tol, self.rtol, self.budget(takes_arrays), shape=shape)


def as_call(f: Any, period: ArrayLike | None, args: Any, dim: int | None) -> Call:
    if isinstance(f, Integrand):
        if period is not None or np.size(args) or dim not in (None, f.dim):
            raise InputError(
                f"{f} has period 1, its own dim and no arguments. Give period, args and dim only "
                "with a plain function or a formula."
            )
        return Call(f.function, np.ones(f.dim), vector=True)
    if isinstance(f, str) or hasattr(f, "free_symbols"):
        from quadsing.discovery.from_formula import call_of_formula  # It loads SymPy.

        return call_of_formula(f, period, args, dim)
    return Call.of(f, 1.0 if period is None else period, args, dim)
