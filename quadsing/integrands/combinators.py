"""Functions made of other functions."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from quadsing.integrands.data import IntegrandData
from quadsing.integrands.evaluation import Function


def bind(
    formula: Callable[..., Any], operands: Sequence[IntegrandData], *parameters: Any
) -> Function:
    """A formula of functions and parameters, which compiles once for all of their values."""
    # Until something has loaded JAX there is no compilation to share, and loading it is slow.
    if "jax" not in sys.modules or not all(f.traceable for f in operands):
        return partial(formula, *(f.function for f in operands), *parameters)
    from jax.tree_util import Partial

    from quadsing.integrands.tracing import as_argument

    return Partial(formula, *(as_argument(f.function) for f in operands), *parameters)


def total(f: Function, g: Function, x: Any) -> Any:
    return f(x) + g(x)


def product(f: Function, g: Function, x: Any) -> Any:
    return f(x) * g(x)


def constant(_: Function, value: Any, x: Any) -> Any:
    return value + 0 * x[..., 0]


def shifted(f: Function, by: Any, x: Any) -> Any:
    return f(x - by)


def reflected(f: Function, x: Any) -> Any:
    return f(-x)


def lifted(f: Function, weights: Any, x: Any) -> Any:
    d = x.shape[-1] // 2
    return f(weights[0] * x[..., :d] + weights[1] * x[..., d:])


def restricted(f: Function, placement: Any, origin: Any, x: Any) -> Any:
    return f(x @ placement + origin)
