"""Independent pieces of array work, spread over the threads that BLAS was given.

NumPy, SciPy and OpenMP each have a pool whose idle threads spin. Between small operations they
take the cores from each other, so they are kept serial while threads of ours share the pieces.
"""

import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import lru_cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from quadsing.runtime.executors import Executor, parallel_map
from quadsing.runtime.progress import track

T = TypeVar("T")
R = TypeVar("R")

#: Pieces that take fewer seconds than this would only wait for each other's interpreter lock.
_WORTH_SHARING = 1.5e-3
#: A loop that takes fewer seconds than this does not repay the start of a thread.
_WORTH_STARTING = 1e-2
#: The loops, by their code, that were so brief the last time.
_brief: set[object] = set()

#: The threads that `spread` may use, once `serial_libraries` has taken them from BLAS.
_threads: ContextVar[int | None] = ContextVar("threads", default=None)


class _SerialBlas:
    """BLAS has one setting for the process: the first thread in lowers it, the last restores it."""

    def __init__(self) -> None:
        self._lock, self._limit, self._users, self._given = threading.Lock(), ExitStack(), 0, 1

    def __enter__(self) -> int:
        with self._lock:
            if not self._users:
                blas = _pools("blas")
                self._given = max((pool["num_threads"] for pool in blas.info()), default=1)
                self._limit.enter_context(blas.limit(limits=1))
            self._users += 1
            return self._given

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                self._limit.close()


_serial_blas = _SerialBlas()


@contextmanager
def serial_libraries() -> Iterator[None]:
    """A block, or a function, in which only `spread` and `openmp_threads` use several cores."""
    if _threads.get() is not None:
        yield
        return
    with _serial_blas as given, _pools("openmp").limit(limits=1), _with_threads(given):
        yield


@contextmanager
def openmp_threads() -> Iterator[None]:
    """Give the threads back to OpenMP, for one long call into compiled code."""
    with _pools("openmp").limit(limits=_threads.get()):
        yield


def spread(
    function: Callable[[T], R],
    items: Sequence[T],
    executor: Executor | None = None,
    description: str | None = None,
) -> list[R]:
    """`function` of each item, on `executor` or else on this machine's threads.

    That beats threaded BLAS on small matrices, and it also spreads the gathers and FFTs between.
    """
    if executor is not None or len(items) < 2 or _threads.get() == 1:
        return parallel_map(function, items, executor, description)
    with serial_libraries():
        helpers = min(_threads.get() or 1, len(items)) - 1
        with _with_threads(1):
            return _shared(function, items, helpers, description)


def _shared(
    function: Callable[[T], R], items: Sequence[T], helpers: int, description: str | None
) -> list[R]:
    """The caller works through the items. The helpers join in once those prove slow enough.

    For a loop that was brief the last time, they are not even started until it proves longer.
    """
    loop = getattr(getattr(function, "func", function), "__code__", None)
    patience = _WORTH_STARTING * (loop in _brief)
    results: list[Future[R]] = [Future() for _ in items]
    waiting, over, start = deque(range(len(items))), threading.Event(), time.perf_counter()

    def take_one() -> None:
        with suppress(IndexError):
            n = waiting.popleft()
            try:
                results[n].set_result(function(items[n]))
            except BaseException as error:  # The caller raises it, after all earlier items.
                waiting.clear()
                results[n].set_exception(error)

    def help_out() -> None:
        while time.perf_counter() - start < _WORTH_SHARING * max(1, len(items) - len(waiting)):
            if over.wait(max(_WORTH_SHARING, (time.perf_counter() - start) / 2)):
                return
        with _pools("openmp").limit(limits=1):  # Each thread has its own setting.
            while waiting:
                take_one()

    def finished(result: Future[R]) -> R:
        while waiting and not result.done():
            while len(threads) < helpers and time.perf_counter() - start >= patience:
                threads.append(threading.Thread(target=copy_context().run, args=[help_out]))
                threads[-1].start()
            take_one()
        return result.result()

    threads: list[threading.Thread] = []
    try:
        return [
            finished(each) for each in (track(results, description) if description else results)
        ]
    finally:
        waiting.clear()
        over.set()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
        brief = loop is not None and time.perf_counter() - start < _WORTH_STARTING
        (_brief.add if brief else _brief.discard)(loop)


@contextmanager
def _with_threads(count: int) -> Iterator[None]:
    token = _threads.set(count)
    try:
        yield
    finally:
        _threads.reset(token)


def _pools(kind: str) -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, which must be loaded to be found)

    return _loaded_pools(len(sys.modules), kind)


@lru_cache(maxsize=2)
def _loaded_pools(modules: int, kind: str) -> ThreadpoolController:
    """The search takes milliseconds, so it is repeated only after an import."""
    return ThreadpoolController().select(user_api=kind)
