"""Progress of long loops. The library is silent unless a caller asks, as the command does."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_display: ContextVar["Progress | None"] = ContextVar("progress", default=None)
_depth: ContextVar[int] = ContextVar("progress depth", default=0)


@contextmanager
def shown() -> Iterator[None]:
    """Show the progress of tracked loops on standard error."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    )
    with display if console.is_terminal else nullcontext():
        token = _display.set(display)
        try:
            yield
        finally:
            _display.reset(token)


def tell(remark: str) -> None:
    """Say what is being worked on, wherever progress is shown."""
    if (display := _display.get()) is not None:
        display.console.out(remark, highlight=False)


def track(
    items: Iterable[T],
    description: str,
    total: int | None = None,
    name: Callable[[T], str] | None = None,
) -> Iterator[T]:
    """Iterate over `items` with a progress bar. A log file gets lines, for the outer loop only.

    `name` describes each item in turn, in place of `description`.
    """
    display, depth = _display.get(), _depth.get()
    if display is None:
        yield from items
        return
    total = len(items) if total is None and isinstance(items, Sized) else total
    task = display.add_task(description, total=total)
    _depth.set(depth + 1)
    try:
        for count, item in enumerate(items, start=1):
            if name:
                display.update(task, description=(description := name(item)))
            if depth == 0 and not display.console.is_terminal:
                display.console.out(f"{description}: {count}/{total or '?'}", highlight=False)
            yield item
            display.advance(task)
    finally:
        _depth.set(depth)
        display.remove_task(task)
