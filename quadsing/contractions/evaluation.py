"""Running a plan, a few channels at a time so that its temporaries stay in the CPU's cache."""

from collections.abc import Callable
from functools import partial

import numpy as np

from quadsing.arrays import Array
from quadsing.contractions.layouts import Layout, Space
from quadsing.contractions.plan import Step
from quadsing.runtime.threads import spread

#: The number of elements in one chunk of channels.
_CHUNK = 2**16

Known = dict[Step, Array]


class Evaluator:
    """Evaluates steps at a value of the unknown. Constant parts are computed once and kept."""

    def __init__(self, space: Space, given: Callable[[Layout], Array], *steps: Step) -> None:
        self.space = space
        self._stages = {step: _stages(step) for step in steps}
        routes = {_route(each) for step in steps for each in _relayouts(step)}
        self._gathers = {route: space.gather(*route) for route in routes}
        self.constants: Known = {}
        # Intermediates are overwritten in each iteration, since fresh pages are slow to touch.
        self._buffers: Known = {}
        for step in steps:
            for constant in _constants(step):
                if constant not in self.constants:
                    self.constants[constant] = self._constant(constant, given)
        self.dtype = np.result_type(*self.constants.values())

    def __call__(self, step: Step, unknown: Array) -> Array:
        known = dict(self.constants)
        for stage in self._stages[step]:
            known[stage] = unknown if stage.operation == "unknown" else self._whole(stage, known)
        return known[step]

    def _constant(self, step: Step, given: Callable[[Layout], Array]) -> Array:
        if step in self.constants:
            return self.constants[step]
        if step.operation == "given":
            return given(step.layout)
        inputs = {each: self._constant(each, given) for each in step.inputs}
        result = np.empty(self.space.shape(step.layout), np.result_type(*inputs.values()))
        gather = self.space.gather(*_route(step)) if step.operation == "relayout" else None

        def fill(chunk: slice) -> None:
            source = inputs[step.inputs[0]]
            result[chunk] = gather(source, chunk) if gather else self._part(step, inputs, chunk, {})

        spread(fill, chunks(result))
        return result

    def _whole(self, step: Step, known: Known) -> Array:
        if step.operation == "trace":
            return self._trace(step, *(known[each] for each in step.inputs))
        if _is_two_index(step):
            return _weighted_sum(step.detail, [known[each] for each in step.inputs])
        result = self._buffers.get(step)
        if result is None:
            result = np.empty(self.space.shape(step.layout), self.dtype)
            if step not in self._stages:
                self._buffers[step] = result

        def fill(chunk: slice) -> None:
            result[chunk] = self._part(step, known, chunk, {})

        spread(fill, chunks(result))
        return self.space.settle(result)

    def _part(self, step: Step, known: Known, chunk: slice, seen: Known) -> Array:
        if step in known:
            return known[step][chunk]
        if step not in seen:
            part = partial(self._part, known=known, chunk=chunk, seen=seen)
            first, last = step.inputs[0], step.inputs[-1]
            match step.operation:
                case "sum":
                    seen[step] = _weighted_sum(step.detail, [part(each) for each in step.inputs])
                case "matmul":
                    seen[step] = part(first) @ part(last)
                case "relayout":
                    seen[step] = self._gathers[_route(step)](known[first], chunk)
                case _:
                    seen[step] = self._rotate(step, known[first], part(last), chunk)
        return seen[step]

    def _trace(self, step: Step, unknown: Array, given: Array) -> Array:
        """κ[k, x, x'] = Σ t[x y | z w] v[z w | x' y], where x is either index of the rows."""
        space, (slot,) = self.space, _order(step)
        x, y = space.sizes(step.layout)[:2]
        rows = (len(unknown), space.mesh.size, x * y, -1)
        columns = given.reshape(len(given), -1, *rows[1:3]).swapaxes(1, 2)
        blocks = unknown.reshape(rows) @ columns
        blocks = blocks.reshape(*rows[:2], x, y, x, y).trace(axis1=3 - slot, axis2=5 - slot)
        weighted = blocks * space.weights[:, None, None, None]
        return space.over_all_channels(weighted[space.by_row_momentum(step.layout, slot)].sum(0))

    def _rotate(self, step: Step, kappa: Array, tensor: Array, chunk: slice) -> Array:
        (slot,), nk = _order(step), self.space.mesh.size
        x, y = self.space.sizes(step.layout)[:2]
        if slot == 0:
            return np.asarray(kappa @ tensor.reshape(-1, nk, x, y * tensor.shape[2])).reshape(
                tensor.shape
            )
        at_rows = kappa[self.space.row_momenta(step.layout)[1][chunk]]
        return np.asarray(at_rows @ tensor.reshape(len(tensor), nk, x, y, -1)).reshape(tensor.shape)


def chunks(tensor: Array) -> list[slice]:
    width = max(1, _CHUNK // tensor[0].size)
    return [slice(start, start + width) for start in range(0, len(tensor), width)]


def _weighted_sum(weights: tuple[float, ...], arrays: list[Array]) -> Array:
    total = weights[0] * arrays[0]
    for weight, array in zip(weights[1:], arrays[1:], strict=True):
        if weight == -1:
            total -= array
        else:
            total += array if weight == 1 else weight * array
    return total


def _order(step: Step) -> tuple[int, ...]:
    return tuple(map(int, step.detail))


def _route(relayout: Step) -> tuple[Layout, tuple[int, ...]]:
    return relayout.inputs[0].layout, _order(relayout)


def _relayouts(step: Step) -> list[Step]:
    """Those that depend on the unknown."""
    if step.constant:
        return []
    own = [step] if step.operation == "relayout" else []
    return own + [relayout for each in step.inputs for relayout in _relayouts(each)]


def _is_two_index(step: Step) -> bool:
    return step.operation == "trace" or (step.operation == "sum" and _is_two_index(step.inputs[0]))


def _constants(step: Step) -> list[Step]:
    """The largest parts of a step that hold no unknown."""
    return [step] if step.constant else [c for each in step.inputs for c in _constants(each)]


def _stages(root: Step) -> list[Step]:
    """The steps that must be complete before the next begins, since it reads across channels."""
    stages: dict[Step, None] = {}

    def visit(step: Step, whole: bool) -> None:
        if step.constant:
            return
        for each in step.inputs:
            visit(each, step.operation in ("relayout", "trace"))
        read_often = step.operation == "relayout" and step.inputs[0].operation == "unknown"
        if whole or read_often or step.operation == "unknown" or _is_two_index(step):
            stages[step] = None

    visit(root, True)
    return list(stages)
