"""Taylor coefficients of any order, by JAX.

Taylor mode gives all coefficients along one direction in O(l²) steps. Mixed partial derivatives
follow from enough directions by interpolation: Griewank, Utke and Walther, *Evaluating higher
derivative tensors by forward propagation of univariate Taylor series*.
"""

import itertools
import math
from functools import cache
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from scipy import linalg

from quadsing.arrays import Array, Integers, Reals
from quadsing.derivatives.directions import generic_directions as generic_directions
from quadsing.derivatives.series import expand
from quadsing.errors import InputTypeError
from quadsing.integrands.compiled import compiled
from quadsing.integrands.evaluation import Function, in_batches
from quadsing.integrands.integrand import Integrand, require_integrand

#: The shells of one order's measurement fill a single batch.
_BATCH = 384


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
    function = f.traced
    values = in_batches(lambda batch: _along_rays(function, batch, level), flat, _BATCH)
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
    [terms] = expand(lambda x: function(x) + 0.0, [[rays[:, 0], rays[:, 1]]], level)
    return jnp.stack(terms + [jnp.zeros_like(terms[0])] * (level + 1 - len(terms)), axis=-1)
