"""Turning an expression into array operations on channels.

Steps carry no index letters and are created once each, so parts of the equation that differ only
by their letters are computed once.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

from quadsing.contractions.expressions import (
    FIRST_RANGE,
    Expression,
    Permuted,
    Product,
    Sum,
    Tensor,
)
from quadsing.contractions.layouts import Layout

#: The layout in which the unknown is kept: the channel is its momentum transfer.
UNKNOWN_INDICES = "IAJB"

Operation = Literal["unknown", "given", "sum", "relayout", "matmul", "trace", "rotate"]


@dataclass(frozen=True, eq=False)
class Step:
    """One array operation.

    `detail` holds the weights of a sum or the order of a relayout. A trace makes a two-index
    operator [k, x, x'] and a rotation applies one; their detail is the row index concerned.
    """

    operation: Operation
    layout: Layout
    inputs: tuple["Step", ...]
    detail: tuple[float, ...]

    @cached_property
    def constant(self) -> bool:
        return self.operation != "unknown" and all(step.constant for step in self.inputs)


@cache
def _step(
    operation: Operation, layout: Layout, inputs: tuple[Step, ...], detail: tuple[float, ...]
) -> Step:
    return Step(operation, layout, inputs, detail)


@cache
def plan(expression: Expression, indices: str = UNKNOWN_INDICES) -> Step:
    """The step that gives `expression` in the layout `indices`."""
    own = _own_indices(expression) or indices
    step = _in_own_layout(expression, own)
    return step if own == indices else _relayout(step, own, indices)


def _own_indices(expression: Expression) -> str | None:
    """The layout in which an expression arises, if only one will do."""
    if isinstance(expression, Tensor):
        p, q, r, s = expression.indices
        return r + p + s + q if expression.unknown else p + r + s + q
    if isinstance(expression, Product) and len(expression.left.signs) == 4:
        free = expression.signs
        return "".join(
            _ordered(free.keys() & side.signs) for side in (expression.left, expression.right)
        )
    return None


def _in_own_layout(expression: Expression, indices: str) -> Step:
    layout = Layout.of(expression, indices)
    match expression:
        case Tensor(unknown):
            return _step("unknown" if unknown else "given", layout, (), ())
        case Sum(terms):
            return _sum(terms, indices)
        case Permuted(inner):
            step = plan(inner, indices)
            return _weighted([(1, step), (1, _relayout(step, indices[2:] + indices[:2], indices))])
        case Product(left, right) if len(left.signs) == 4:
            shared = _ordered(left.signs.keys() & right.signs)
            factors = plan(left, indices[:2] + shared), plan(right, shared + indices[2:])
            return _step("matmul", layout, factors, ())
        case Product(operator, operand):
            (new,), (old,) = (
                operator.signs.keys() & set(indices),
                operator.signs.keys() - set(indices),
            )
            inputs = _two_index(operator, new, old), plan(operand, indices.replace(new, old))
            return _step("rotate", layout, inputs, (indices[:2].index(new),))
    raise NotImplementedError(expression)


def _sum(terms: tuple[tuple[float, Expression], ...], indices: str) -> Step:
    """Constants are added once and for all, and products of one layout before they leave it."""
    groups = defaultdict(list)
    for weight, term in terms:
        own = (_own_indices(term) if isinstance(term, Product) else None) or indices
        step = plan(term, own)
        groups[own, step.constant].append((weight, step))
    parts = []
    for (own, _), group in groups.items():
        weight, step = group[0] if len(group) == 1 else (1.0, _weighted(group))
        parts.append((weight, step if own == indices else _relayout(step, own, indices)))
    return _weighted(parts)


def _two_index(expression: Expression, new: str, old: str) -> Step:
    """A product over three indices, whose right factor is the unknown with the index `new`."""
    match expression:
        case Sum(terms):
            return _weighted([(weight, _two_index(term, new, old)) for weight, term in terms])
        case Product(left, Tensor() as unknown):
            indices = _own_indices(unknown) or ""
            facing = indices[2:] + indices[:2].replace(new, old)
            factors = plan(unknown, indices), plan(left, facing)
            return _step("trace", factors[0].layout, factors, (indices[:2].index(new),))
    raise NotImplementedError(expression)


def _weighted(parts: list[tuple[float, Step]]) -> Step:
    weights, steps = zip(*parts, strict=True)
    return steps[0] if weights == (1,) else _step("sum", steps[0].layout, steps, weights)


def _relayout(step: Step, source: str, target: str) -> Step:
    order = tuple(source.index(x) for x in target)
    return _step("relayout", step.layout.permuted(order), (step,), order)


def _ordered(indices: set[str]) -> str:
    return "".join(sorted(indices, key=lambda x: (x not in FIRST_RANGE, x)))
