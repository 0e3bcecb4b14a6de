"""Compiling with JAX, tuned for many small programs that each run only a few times."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

import jax

from quadsing.integrands.evaluation import Function, double_precision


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


@compiled()
def apply(function: Function, points: jax.Array) -> Any:
    return function(points) + 0.0
