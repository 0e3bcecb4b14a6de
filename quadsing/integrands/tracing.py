"""A JAX function as it is now, split into its steps and its numbers.

Compiled code is found by the steps alone. So a function whose parameters change, be they globals,
closures or arguments, gives its present values and still compiles only once.
"""

import math
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

import jax
import numpy as np
from jax.extend import core
from jax.tree_util import Partial

from quadsing.integrands.evaluation import Function, double_precision

#: Numbers of these types are packed, each type into one argument of the compiled code.
_PACKED = (np.dtype(float), np.dtype(complex))
#: A batch is cut where one of its intermediate arrays would have more entries.
_LARGEST = 2**23


def snapshot(function: Function, shape: tuple[int, ...]) -> Any:
    """The function of points [..., axis], traced on one point of this `shape`.

    The result can be an argument of compiled code. The shape is (1, dim) for a function that is
    written for arrays of points, and (dim,) for one that is written for a single point.
    """
    family = as_argument(function)
    if isinstance(family.func, Program):
        return family
    with double_precision():
        point = jax.ShapeDtypeStruct(shape, np.float64)
        traced = jax.make_jaxpr(lambda f, x: f(x))(family, point)
    numbers = [(name.aval.dtype, name.val) for _, _, name in _numbers(traced.jaxpr)]
    packs = [np.array([x for dtype, x in numbers if dtype == kind], kind) for kind in _PACKED]
    return Partial(Program(traced.jaxpr), packs, traced.consts, jax.tree.leaves(family))


def as_argument(function: Function) -> Any:
    """The function as a tree, whose leaves are the parameters of a `jax.tree_util.Partial`."""
    return function if isinstance(function, Partial) else Partial(function)


def steps_of(jaxpr: Any) -> Iterator[Any]:
    """Every step of a traced function, with those of the functions that it calls."""
    for step in jaxpr.eqns:
        yield step
        for inner in core.jaxprs_in_params(step.params):
            yield from steps_of(inner)


class Program:
    """The steps at one point. Programs that differ only in their numbers are equal."""

    def __init__(self, jaxpr: Any) -> None:
        self.jaxpr = jaxpr
        self.key = _structure(jaxpr, {place[:2] for place in _numbers(jaxpr)})
        self.digest = hash(self.key)
        #: Of the value at one point. A function of arrays of points returns a single number.
        self.shape = jaxpr.outvars[0].aval.shape if jaxpr.invars[-1].aval.ndim == 1 else ()

    def __hash__(self) -> int:
        return self.digest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Program) and self.key == other.key

    def __call__(self, packs: Sequence[Any], constants: Any, leaves: Any, x: Any) -> Any:
        jaxpr, slots = self._opened
        numbers = [packs[kind][index] for kind, index in slots]
        shape = jaxpr.invars[-1].aval.shape

        def at(point: Any) -> Any:
            [value] = jax.core.eval_jaxpr(
                jaxpr, [*constants, *numbers], *leaves, point.reshape(shape)
            )
            return jax.numpy.reshape(value, self.shape)

        points = x.reshape(-1, shape[-1])
        sizes = (getattr(out.aval, "size", 1) for s in steps_of(jaxpr) for out in s.outvars)
        batch = math.ceil(_LARGEST / max(sizes, default=1))
        if len(points) == 1:
            values = at(points)[None]
        elif len(points) <= batch:
            values = jax.vmap(at)(points)
        else:
            values = jax.lax.map(at, points, batch_size=batch)
        return values.reshape(x.shape[:-1] + values.shape[1:])

    @cached_property
    def _opened(self) -> tuple[Any, list[tuple[int, int]]]:
        """The steps with a name for each number, and where in the packs each name's number is."""
        steps = [_whole_power(step) or step for step in self.jaxpr.eqns]
        names, slots, counts = [], [], [0] * len(_PACKED)
        for row, column, number in _numbers(self.jaxpr):
            kind = _PACKED.index(number.aval.dtype)
            names.append(core.Var(number.aval))
            slots.append((kind, counts[kind]))
            counts[kind] += 1
            inputs = list(steps[row].invars)
            inputs[column] = names[-1]
            steps[row] = steps[row].replace(invars=inputs)
        return self.jaxpr.replace(eqns=steps, constvars=[*self.jaxpr.constvars, *names]), slots


def _numbers(jaxpr: Any) -> Iterator[tuple[int, int, Any]]:
    """Each number that is written into a step, after the step's place and its own."""
    for row, step in enumerate(jaxpr.eqns):
        for column, name in enumerate(step.invars[:1] if _whole_power(step) else step.invars):
            if _is_literal(name) and name.aval.dtype in _PACKED and not name.aval.shape:
                yield row, column, name


def _is_literal(name: Any) -> bool:
    return isinstance(name, core.Literal)


def _whole_power(step: Any) -> Any:
    """x ** 2.0 as x ** 2, which is faster and has derivatives for x < 0. None for other steps."""
    if step.primitive is not core.primitives.pow_p or not _is_literal(step.invars[1]):
        return None
    power = complex(step.invars[1].val)
    if power not in range(-4, 9):
        return None
    whole = core.primitives.integer_pow_p
    return step.replace(primitive=whole, invars=step.invars[:1], params={"y": int(power.real)})


def _structure(jaxpr: Any, left_out: Any = ()) -> Hashable:
    """All that decides what a traced function computes, but for the numbers at some places."""
    inputs = (*jaxpr.constvars, *jaxpr.invars)
    names = {name: index for index, name in enumerate(inputs)}

    def read(name: Any, hidden: bool = False) -> Hashable:
        if not _is_literal(name):
            return names[name]
        return name.aval if hidden else _key(np.asarray(name.val, name.aval.dtype))

    steps = []
    for row, step in enumerate(jaxpr.eqns):
        operands = [read(name, (row, n) in left_out) for n, name in enumerate(step.invars)]
        # The rule for a custom derivative is wrapped anew in every trace.
        options = [(k, _key(v)) for k, v in step.params.items() if k != "jvp_jaxpr_fun"]
        steps.append((step.primitive, *operands, *options))
        names.update({name: (row, n) for n, name in enumerate(step.outvars)})
    return (*(name.aval for name in inputs), *steps, *map(read, jaxpr.outvars))


def _key(item: Any) -> Hashable:
    match item:
        case core.ClosedJaxpr():
            return _structure(item.jaxpr), _key(item.consts)
        case core.Jaxpr():
            return _structure(item)
        case tuple() | list():
            return tuple(map(_key, item))
        case _ if hasattr(item, "__array__"):
            array = np.asarray(item)
            return array.dtype, array.shape, array.tobytes()
    return item if isinstance(item, Hashable) else object()
