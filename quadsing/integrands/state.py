"""What a Python function can read, so that a trace of it is reused only while that is the same."""

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from types import BuiltinMethodType, CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

_MOST_ITEMS = 500
#: What these hold does not change, and their functions read nothing but their arguments.
_PURE = frozenset(
    {"builtins", "cmath", "functools", "itertools", "jax", "jaxlib", "math", "numpy", "operator"}
    | {"_operator", "quadsing", "scipy", "sympy"}
)
_IMMUTABLE = ("ast", "jaxlib", "sympy")  # packages whose objects are never changed in place
_VALUES = (int, float, complex, str, bytes, type(None))
_UNSEEN = {"eval", "globals", "open", "random"}


def state_of(function: Any) -> object:
    """Equal on two calls only if its globals, closures and attributes are, at any depth.

    If it can reach anything whose contents cannot be seen, the result equals no other.
    """
    state: list[object] = []
    waiting, seen = [function], set()
    while waiting:
        item = waiting.pop()
        if isinstance(item, _VALUES):
            state.append(repr(item))
        elif isinstance(item, np.ndarray | np.generic) and item.dtype != object:
            state.append((item.shape, hash(item.tobytes())))
        else:
            state.append(_Identity(item))
            contents = () if id(item) in seen else _contents(item)
            if contents is None or len(state) + len(waiting) > _MOST_ITEMS:
                return object()
            seen.add(id(item))
            waiting += contents
    return state


def names_in(code: CodeType) -> Iterator[str]:
    """The globals and attributes that a function's code mentions."""
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from names_in(inner)


def package_of(item: Any) -> str:
    name = item.__name__ if isinstance(item, ModuleType) else getattr(item, "__module__", None)
    return str(name or type(item).__module__).partition(".")[0]


def is_library(item: Any) -> bool:
    return package_of(item) in _PURE or package_of(item) in sys.stdlib_module_names


def _contents(item: Any) -> Iterable[Any] | None:
    match item:
        case dict():
            return *item, *item.values()
        case list() | tuple() | set() | frozenset():
            return item
        case partial():
            return getattr(item.func, "fun", item.func), *item.args, *item.keywords.values()
        case MethodType():
            return item.__self__, item.__func__
        case BuiltinMethodType() if not isinstance(item.__self__, ModuleType):
            return [item.__self__]
        case CellType():
            return [] if item == CellType() else [item.cell_contents]
        case FunctionType() if not is_library(item) or package_of(item) == "quadsing":
            names = [] if is_library(item) else list(names_in(item.__code__))
            read = *map(item.__globals__.get, names), item.__defaults__, item.__kwdefaults__
            return None if _UNSEEN.intersection(names) else (*read, *(item.__closure__ or ()))
        case _ if package_of(item) == "quadsing" and not isinstance(item, type | ModuleType):
            return vars(item).values() if hasattr(item, "__dict__") else None
    code = isinstance(item, ModuleType) or callable(item)
    return () if package_of(item) in (_PURE if code else _IMMUTABLE) else None


class _Identity:
    def __init__(self, item: object) -> None:
        self.item = item

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and self.item is other.item
