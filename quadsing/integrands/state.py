"""What a Python function can read, so that a trace of it is reused only while that is the same."""

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_MOST_ITEMS = 1000
_LIBRARIES = {"jax", "jaxlib", "numpy", "quadsing", "scipy", "sympy", *sys.stdlib_module_names}
_VALUES = (int, float, complex, str, bytes, type(None))


def state_of(function: Any) -> object:
    """Equal on two calls only if its globals, closures and attributes are, at any depth."""
    state: list[object] = []
    waiting, seen, names = [function], {}, set[str]()
    while waiting:
        item = waiting.pop()
        if len(state) + len(waiting) > _MOST_ITEMS:
            return object()
        if isinstance(item, _VALUES):
            state.append(repr(item))
        elif isinstance(item, np.ndarray | np.generic):
            state.append((item.shape, hash(item.tobytes())))
        else:
            state.append(_Identity(item))
            if id(item) not in seen or isinstance(item, ModuleType):
                seen[id(item)] = item
                waiting += _contents(item, names)
    return state


def names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that a function's code mentions."""
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from names_in(inner)


def is_library(item: Any) -> bool:
    name = item.__name__ if isinstance(item, ModuleType) else getattr(item, "__module__", "")
    return str(name).partition(".")[0] in _LIBRARIES


def _contents(item: Any, names: set[str]) -> Iterable[Any]:
    match item:
        case dict():
            return item.values()
        case list() | tuple() | set():
            return item
        case partial():
            return getattr(item.func, "fun", item.func), *item.args, *item.keywords.values()
        case MethodType():
            return item.__self__, item.__func__
        case FunctionType():
            names.update(own := [] if is_library(item) else list(names_in(item.__code__)))
            read = [item.__globals__.get(name) for name in own]
            return *read, *(item.__closure__ or ()), item.__defaults__, item.__kwdefaults__
        case ModuleType() | type():
            mentioned = () if is_library(item) else sorted({*names, "__call__"})
            return [getattr(item, name, None) for name in mentioned]
        case CellType() if item != CellType():
            return [item.cell_contents]
    return type(item), *getattr(item, "__dict__", {}).values()


class _Identity:
    def __init__(self, item: object) -> None:
        self.item = item

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and self.item is other.item
