"""Compiling with JAX, tuned for many small programs that each run only a few times."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import jax
import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.integrands.evaluation import Function, double_precision

_BLOCK, _BLOCKS = 256, 32


@cache
def _options() -> dict[str, Any]:
    # On a CPU, XLA drops optimization barriers before it fuses loops, unless told not to.
    options: dict[str, Any] = {"xla_disable_hlo_passes": "cse_barrier_expander"}
    # Its older code generator, in one piece, is twice as fast in the versions that still have it.
    older: dict[str, Any] = options | {
        "xla_cpu_use_fusion_emitters": False,
        "xla_cpu_parallel_codegen_split_count": 1,
    }
    try:
        jax.jit(lambda: 0).lower().compile(older)
    except jax.errors.JaxRuntimeError:
        return options
    return older


def compiled(
    *static: str, optimise: bool = True
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Like `jax.jit` with these static arguments, in double precision. Not for use under JAX.

    Without `optimise`, a program of hundreds of small loops compiles in a third of the time.
    """
    effort = {} if optimise else {"xla_backend_optimization_level": 0}

    def decorate(program: Callable[..., Any]) -> Callable[..., Any]:
        jitted = cache(
            lambda: jax.jit(program, static_argnames=static, compiler_options=_options() | effort)
        )

        @wraps(program)
        def run(*arguments: Any) -> Any:
            with double_precision():
                return jitted()(*arguments)

        return run

    return decorate


def apply(function: Function, points: Reals) -> Array:
    """The values [point, ...] of a `snapshot`. One compilation serves any number of points."""
    running = []
    for start in range(0, max(len(points), 1), _BLOCKS * _BLOCK):
        part = points[start : start + _BLOCKS * _BLOCK]
        count = -(-len(part) // _BLOCK)
        blocks = np.empty((_BLOCKS * _BLOCK, points.shape[1]))
        blocks[: len(part)], blocks[len(part) : count * _BLOCK] = part, part[-1:]
        running.append((_on_blocks(function, blocks, count), len(part)))
    return np.concatenate([np.asarray(values)[:length] for values, length in running])


@compiled()
def _on_blocks(function: Function, points: jax.Array, count: int) -> Any:
    """Only the first `count` blocks are evaluated."""
    blocks = points.reshape(_BLOCKS, _BLOCK, -1)
    block = jax.jit(lambda x: function(x) + 0.0)
    one = jax.eval_shape(block, blocks[0])
    values = jax.numpy.zeros((_BLOCKS, *one.shape), one.dtype)
    values = jax.lax.fori_loop(0, count, lambda i, v: v.at[i].set(block(blocks[i])), values)
    return values.reshape(len(points), *one.shape[1:])
