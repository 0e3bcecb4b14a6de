"""Evaluating a function on a product grid."""

from collections.abc import Sequence
from typing import Any

import jax
import jax.numpy as jnp

from quadsing.integrands.evaluation import Function


def on_grid(function: Function, coordinates: Sequence[jax.Array]) -> Any:
    points = jnp.stack(jnp.broadcast_arrays(*coordinates), axis=-1)
    return function(points.reshape(-1, len(coordinates))).reshape(points.shape[:-1])
