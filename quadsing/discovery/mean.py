"""`mean`: the value of `integrate`, as a function that JAX can transform.

The integral is computed outside JAX, by a callback if the parameters are not yet known. Its
derivative is the mean of the integrand's derivative, which is integrated in its own right.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero
from numpy.typing import ArrayLike

from quadsing.discovery.integral import BUDGET, TOL, Goal, as_call, integrate
from quadsing.discovery.parameters import Family, family_of, is_traced
from quadsing.errors import InputTypeError, QuadsingWarning
from quadsing.integrands.probes import glance
from quadsing.integration.adaptive import run
from quadsing.integration.checks.findings import NotIntegrableError, search
from quadsing.integration.choice import NOT_INTEGRABLE
from quadsing.integration.features import Feature, beside
from quadsing.integration.job import Job


def mean(
    f: Any,
    tol: float = TOL,
    max_evaluations: int = BUDGET,
    *,
    rtol: float = 0.0,
    period: ArrayLike | None = None,
    args: Any = (),
    dim: int | None = None,
) -> Any:
    """`integrate(...).value`, for use under `jax.grad`, `jax.vmap` and `jax.jit`.

    Traced values may be among `args`, or be read by f from outside. Derivatives of any order need
    a function written with `jax.numpy`, and are found to `tol`, absolutely or relatively. One that
    is not integrable, as at a band edge or a Fermi step, raises an error. The sums are in double
    precision; under a transformation the result has JAX's own.
    """
    goal = Goal.of(tol, rtol, max_evaluations)
    family, parameters = family_of(call := as_call(f, period, args, dim))
    if parameters:
        return _mean(_Problem(family, call.dim, goal), *parameters)
    with jax.core.eval_context():
        options = {"rtol": rtol, "period": period, "args": args, "dim": dim}
        return integrate(f, tol, max_evaluations, **options).value


@dataclass(frozen=True, eq=False)
class _Problem:
    """The mean of a family, which may be the derivative of a `parent` in its parameter `index`."""

    family: Family
    dim: int
    goal: Goal
    parent: "_Problem | None" = None
    index: int = 0

    def derivative(self, index: int, shape: tuple[int, ...]) -> "_Problem":
        if self.family.function is None:
            raise InputTypeError(
                "A derivative of the mean needs a function that JAX can trace. Write it with "
                "jax.numpy in place of NumPy or math, and jax.numpy.where in place of if."
            )
        function = jax.jacfwd(self.family.function, 1 + index)
        family = Family.of(function, self.dim, self.family.shape + shape, self.family.dtype)
        goal = replace(self.goal, rtol=self.goal.rtol or self.goal.tol)
        return _Problem(family, self.dim, goal, self, index)

    def job(self, parameters: Sequence[Any]) -> Job:
        return self.goal.job(self.family.member(parameters))

    def value(self, *given: Any) -> Any:
        parameters = [np.asarray(p, float if p.dtype.kind == "f" else None)[()] for p in given]
        with jax.core.eval_context():
            job = self.job(parameters)
            if self.parent is not None:
                job = replace(job, features=self.parent.features(parameters, self.index))
            try:
                result = run(job)
            except NotIntegrableError as error:
                raise (
                    self._no_derivative(str(error), parameters) if self.parent else error
                ) from None
        if self.parent and NOT_INTEGRABLE in result.message:
            raise self._no_derivative(NOT_INTEGRABLE, parameters)
        if not result.converged:
            warnings.warn(result.message, QuadsingWarning, stacklevel=2)
        return result.value

    def features(self, parameters: Sequence[Any], index: int) -> list[Feature]:
        """The narrow features, where the derivative has peaks. A jump must not move."""
        job = self.job(parameters)
        job = replace(job, size=glance(job.f).size)
        found = search(job)
        if not found.sharp:
            return found.narrow
        direction = np.random.default_rng(0).uniform(0.5, 1, parameters[index].shape)
        direction = direction * np.maximum(abs(parameters[index]), 1)
        places = np.array([feature.at for feature in found.sharp])

        def moved(step: float) -> Any:
            changed = [p + step * direction if n == index else p for n, p in enumerate(parameters)]
            return self.job(changed).f(places)

        wide, close = (abs(moved(step) - moved(-step)) for step in (1e-4, 1e-5))
        for at in places[(close > 0.7 * wide) & (close < 1.4 * wide) & (close > 1e-9 * job.size)]:
            if job.dim == 1 or beside(job.f, at):
                reason = "The function has a jump that moves with the parameter: smear it out."
                raise self._no_derivative(reason, parameters)
        return found.narrow

    @staticmethod
    def _no_derivative(reason: str, parameters: Sequence[Any]) -> NotIntegrableError:
        return NotIntegrableError(
            f"The derivative of the integrand is not integrable at the parameters "
            f"{', '.join(map(str, parameters))}, so it gives no derivative of the mean. {reason}"
        )


@partial(jax.custom_jvp, nondiff_argnums=(0,))
def _mean(problem: _Problem, *parameters: Any) -> Any:
    dtype = jax.dtypes.canonicalize_dtype(problem.family.dtype)
    if not any(map(is_traced, parameters)):
        return jnp.asarray(problem.value(*map(np.asarray, parameters)), dtype)
    return jax.pure_callback(
        lambda *known: np.asarray(problem.value(*map(np.asarray, known)), dtype),
        jax.ShapeDtypeStruct(problem.family.shape, dtype),
        *parameters,
        vmap_method="sequential",
    )


def _mean_and_change(problem: _Problem, parameters: Any, changes: Any) -> tuple[Any, Any]:
    value = _mean(problem, *parameters)
    change = jnp.zeros_like(value)
    for index, (parameter, step) in enumerate(zip(parameters, changes, strict=True)):
        if not isinstance(step, SymbolicZero):
            slopes = _mean(problem.derivative(index, jnp.shape(parameter)), *parameters)
            change += jnp.tensordot(slopes, step, jnp.ndim(step)).astype(value.dtype)
    return value, change


_mean.defjvp(_mean_and_change, symbolic_zeros=True)
