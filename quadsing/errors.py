"""Errors and warnings. A message names the value, the reason and the remedy."""

import difflib
import importlib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import Any

#: For each open `heard` block: the warning filters at its start, and its messages.
_listeners: ContextVar[tuple[tuple[list[Any], list[str]], ...]] = ContextVar("heard", default=())


class QuadsingError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(QuadsingError, ValueError):
    """A value that the library cannot work with."""


class InputTypeError(QuadsingError, TypeError):
    """An object of the wrong kind."""


class TooLargeError(QuadsingError, MemoryError):
    """A job that would not fit in memory."""


class NotConvergedError(QuadsingError, RuntimeError):
    """An iteration that did not reach its tolerance."""


class StorageError(QuadsingError, OSError):
    """A file that cannot be read or written."""


class MissingExtraError(QuadsingError, ImportError):
    """A feature whose optional dependency is not installed."""


class QuadsingWarning(UserWarning):
    """A result that stands, but deserves less trust than usual."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        text = str(self)
        for outer, messages in _listeners.get():
            # What the block silences by itself, it has dealt with.
            inner = (f for f in warnings.filters if not any(f is each for each in outer))
            silenced = any(
                action == "ignore" and isinstance(self, kind) and (not start or start.match(text))
                for action, start, kind, *_ in inner
            )
            if not (silenced or isinstance(self, StorageWarning) or text in messages):
                messages.append(text)


class StorageWarning(QuadsingWarning):
    """A result that could not be kept. This says nothing about the result itself."""


@contextmanager
def heard() -> Iterator[list[str]]:
    """The messages of this thread's warnings about results, whatever the caller's filters show.

    Unlike `warnings.catch_warnings`, this changes no global state and holds nothing back.
    """
    messages: list[str] = []
    token = _listeners.set((*_listeners.get(), (list(warnings.filters), messages)))
    try:
        yield messages
    finally:
        _listeners.reset(token)


def choose(kind: str, name: object, choices: Iterable[str]) -> str:
    """Return `name` if it is one of `choices`; otherwise refuse it and suggest the nearest."""
    valid = list(choices)
    if isinstance(name, str) and name in valid:
        return name
    by_folded = {choice.casefold(): choice for choice in valid}
    nearest = difflib.get_close_matches(str(name).casefold(), by_folded, n=1, cutoff=0.4)
    hint = f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
    raise InputError(f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(valid)}.")


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra provides it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This feature needs {module.partition('.')[0]}, which is not installed. "
            f'In a clone of quadsing, run: pip install ".[{extra}]"'
        ) from error
