"""A function that holds JAX's traced values, as a family with those values as its parameters."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from quadsing.integrands import plain
from quadsing.integrands.evaluation import double_precision
from quadsing.integrands.probes import sample_points
from quadsing.integrands.signature import Call


@dataclass(frozen=True)
class Family:
    """The functions `member(parameters)`, for real parameters, and the kind of their values.

    If JAX can trace them, they are `function(x, *parameters)` at a fractional point x.
    """

    member: Callable[[Sequence[Any]], Call]
    shape: tuple[int, ...] = ()
    dtype: Any = float
    function: Callable[..., Any] | None = None

    @classmethod
    def of(
        cls, function: Callable[..., Any], dim: int, shape: tuple[int, ...], dtype: Any
    ) -> "Family":
        return cls(
            lambda given: Call(function, np.ones(dim), True, (*given,)), shape, dtype, function
        )


def is_traced(value: Any) -> bool:
    return isinstance(value, jax.core.Tracer)


def family_of(call: Call) -> tuple[Family, list[Any]]:
    """The family, and the traced values of its parameters: arguments first, then those it reads."""
    leaves, tree = jax.tree.flatten((call.args, dict(call.keywords)))

    def with_arguments(values: Any) -> Call:
        args, keywords = jax.tree.unflatten(tree, _filled(leaves, values))
        return replace(call, args=args, keywords=keywords)

    given = _parts(leaves)
    if (traced := _trace(with_arguments, call, given)) is None:
        if not given:
            return Family(with_arguments), []
        # Made-up parameters show the shape and the type of the values.
        trial = with_arguments([np.ones(p.shape, _double(p))[()] for p in given])
        with jax.core.eval_context():
            values = plain.batched(trial)[0](sample_points(call.dim)[:1])
        return Family(with_arguments, values.shape[1:], values.dtype), given

    def function(x: Any, *parameters: Any) -> Any:
        own, read = parameters[: len(given)], _filled(traced.consts, parameters[len(given) :])
        pairs = zip(read, traced.jaxpr.constvars, strict=True)
        constants = [jnp.asarray(value, name.aval.dtype) for value, name in pairs]
        return jax.core.eval_jaxpr(traced.jaxpr, constants, x, *own)[0]

    [value] = traced.out_avals
    return Family.of(function, call.dim, value.shape, value.dtype), given + _parts(traced.consts)


def _trace(member: Callable[[Sequence[Any]], Call], call: Call, given: Sequence[Any]) -> Any:
    """The steps at one point, in double precision; None if no reading can be traced."""
    inputs = [((call.dim,), float), *((p.shape, _double(p)) for p in given)]
    for n in range(len(call.readings())):
        # If a fault is the function's own, calling it plainly shows it.
        with double_precision(), suppress(Exception):
            trace = jax.make_jaxpr(lambda x, *p, n=n: member(p).readings()[n](x) + 0.0)
            return trace(*(jax.ShapeDtypeStruct(*kind) for kind in inputs))
    return None


def _double(parameter: Any) -> Any:
    return float if jnp.issubdtype(parameter.dtype, jnp.floating) else parameter.dtype


def _parts(values: Any) -> list[Any]:
    """The traced values, each complex one as its real and imaginary parts."""
    traced = filter(is_traced, values)
    return [part for x in traced for part in ((x.real, x.imag) if jnp.iscomplexobj(x) else (x,))]


def _filled(values: Any, parts: Any) -> list[Any]:
    """The values, with these `_parts` in place of the traced ones."""
    rest = iter(parts)

    def taken(like: Any) -> Any:
        return next(rest) + 1j * next(rest) if jnp.iscomplexobj(like) else next(rest)

    return [taken(value) if is_traced(value) else value for value in values]
