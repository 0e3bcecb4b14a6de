"""Taylor coefficients of any order, by JAX.

Taylor mode gives all coefficients along one direction in O(l²) steps. Mixed partial derivatives
follow from enough directions by interpolation: Griewank, Utke and Walther, *Evaluating higher
derivative tensors by forward propagation of univariate Taylor series*.
"""

import itertools
import math
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax.experimental.jet import jet, jet_rules
from jax.extend.core import jaxprs_in_params
from scipy import linalg

from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputTypeError
from quadsing.integrands.compiled import compiled
from quadsing.integrands.evaluation import Function, in_batches
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.separable import on_grid

_BATCH = 2048


def require_derivatives(f: Integrand, job: str) -> None:
    require_integrand(f)
    if not f.uses_jax:
        raise InputTypeError(
            f"{job} needs derivatives, and JAX cannot trace {f}. Write its function with jax.numpy "
            "in place of NumPy or SciPy, or as a formula for Integrand.from_expression."
        )


def coefficients(f: Integrand, points: Reals, steps: Reals, level: int) -> Array:
    """The coefficient of t^k in f(point + t step) for k ≤ level, [..., k].

    Points and steps, [..., axis], broadcast against each other.
    """
    rays = np.stack(np.broadcast_arrays(points, steps), axis=-2)
    flat = rays.reshape(-1, 2, f.dim)
    values = in_batches(lambda batch: _along_rays(f.traced, batch, level), flat, _BATCH)
    return values.reshape(*rays.shape[:-2], level + 1)


def partial_derivatives(f: Integrand, points: Reals, frames: Reals, level: int) -> Array:
    """∂^α of u ↦ f(point + u @ frame) at u = 0, [point, α], in the order of `multi_indices`."""
    directions, interpolants = _interpolation(f.dim, level)
    series = coefficients(f, points[:, None], directions @ frames, level)  # [point, direction, k]
    return np.concatenate(
        [series[..., k] @ matrix for k, matrix in enumerate(interpolants)], axis=1
    )


@cache
def multi_indices(dim: int, level: int) -> Integers:
    """Every α with |α| ≤ level, by rising |α|, [α, axis]."""
    choices = (itertools.combinations_with_replacement(range(dim), k) for k in range(level + 1))
    return np.array([[c.count(axis) for axis in range(dim)] for c in itertools.chain(*choices)])


def generic_directions(dim: int, count: int) -> Reals:
    """Unit vectors with no symmetry, the same on every call, [direction, axis]."""
    vectors = np.random.default_rng(dim).standard_normal((count, dim))
    units: Reals = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return units


@cache
def _interpolation(dim: int, level: int) -> tuple[Reals, list[Reals]]:
    """Directions v, and for each k the matrix that takes Σ_{|α|=k} v^α ∂^α f / α! to ∂^α f."""
    indices = multi_indices(dim, level)
    factorials = np.array([math.prod(map(math.factorial, alpha)) for alpha in indices], dtype=float)
    degrees = [indices.sum(axis=1) == k for k in range(level + 1)]
    count = int(degrees[-1].sum())
    candidates = generic_directions(dim, 3 * count)
    # With √α! in place of α!, the columns are on one scale.
    powers = candidates[:, :, None] ** np.arange(level + 1)
    monomials = math.prod(powers[:, i, indices[:, i]] for i in range(dim)) / np.sqrt(factorials)
    chosen = linalg.qr(monomials[:, degrees[-1]].T, mode="r", pivoting=True)[1][:count]
    inverses = [np.linalg.pinv(monomials[chosen][:, k]).T * np.sqrt(factorials[k]) for k in degrees]
    return candidates[chosen], inverses


@compiled("level", optimise=False)
def _along_rays(function: Function, rays: jax.Array, level: int) -> Any:
    points, steps = rays[:, 0], rays[:, 1]

    def values(x: jax.Array) -> Any:
        return function(x) + 0.0

    def by_scalars(x: jax.Array) -> Any:
        """The same in simpler steps: Taylor mode has no rule for a product over an axis."""
        return jnp.broadcast_to(on_grid(function, list(x.T)), len(x))

    series = [steps] + [jnp.zeros_like(steps)] * (level - 1)
    for form in (values, by_scalars) if level else ():
        if _has_taylor_rules(jax.make_jaxpr(form)(points).jaxpr):
            with suppress(TypeError, ValueError):  # Some of its rules do not broadcast.
                value, terms = jet(form, (points,), (series,), factorial_scaled=False)
                return jnp.stack([value, *terms], axis=-1)
    return jnp.stack(_nested(values, steps, level)(points), axis=-1)


def _has_taylor_rules(program: Any) -> bool:
    """Whether Taylor mode knows each step. It takes |z| of a complex z for a real one."""
    for step in program.eqns:
        name, inner = step.primitive.name, list(jaxprs_in_params(step.params))
        if name == "abs" and step.invars[0].aval.dtype.kind == "c":
            return False
        known = step.primitive in jet_rules or name in ("iota", "custom_jvp_call")
        if not known or not all(map(_has_taylor_rules, inner)):
            return False
    return True


def _nested(function: Function, steps: jax.Array, level: int) -> Callable[[jax.Array], list[Any]]:
    """The same coefficients by nested derivatives, whose cost grows exponentially with level."""
    if not level:
        return lambda x: [function(x)]

    def series(x: jax.Array) -> list[Any]:
        terms, slopes = jax.jvp(_nested(function, steps, level - 1), (x,), (steps,))
        return [*terms, slopes[-1] / level]

    return series
