"""Compiled evaluation of a function at scattered points."""

import jax

from quadsing.integrands.evaluation import Function


@jax.jit
def apply(function: Function, points: jax.Array) -> jax.Array:
    values: jax.Array = function(points) + 0.0
    return values
