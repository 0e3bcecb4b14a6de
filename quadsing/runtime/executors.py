"""Independent tasks, run here, in any `concurrent.futures` executor, or on a Dask client.

Tasks exchange arguments and results only, so workers need no shared file system.
"""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent import futures
from contextlib import nullcontext
from functools import cached_property, lru_cache
from typing import Any, Generic, Protocol, TypeAlias, TypeVar, runtime_checkable

import cloudpickle
import threadpoolctl

from quadsing.errors import InputTypeError
from quadsing.runtime.progress import track

T = TypeVar("T")
R = TypeVar("R")


@runtime_checkable
class DaskClient(Protocol):
    """A `distributed.Client`, recognised without importing Dask."""

    def scheduler_info(self) -> Any: ...


Executor: TypeAlias = futures.Executor | DaskClient

#: A function that pickles to fewer bytes than this is cheap to send with every item.
_SMALL = 100_000


def parallel_map(
    function: Callable[[T], R],
    items: Iterable[T],
    executor: Executor | None = None,
    description: str | None = None,
) -> list[R]:
    """`[function(item) for item in items]`, with a progress bar if there is a `description`.

    The function may be a closure over large arrays: each worker receives it once.
    """
    tasks = list(items)
    finished = as_finished(function, tasks, executor)
    results = dict(track(finished, description, len(tasks)) if description else finished)
    return [results[index] for index in range(len(tasks))]


def as_finished(
    function: Callable[[T], R],
    items: Sequence[T],
    executor: Executor | None = None,
    if_fatal: Callable[[T], R] | None = None,
) -> Iterator[tuple[int, R]]:
    """The pairs (index, function(items[index])), each as soon as it is known.

    Dask reruns the task of a worker that dies. For an item that kills one worker after another,
    `if_fatal` gives the result.
    """
    if executor is None:
        return enumerate(map(function, items))
    if isinstance(executor, futures.Executor):
        return _in_pool(function, items, executor)
    if isinstance(executor, DaskClient):
        return _on_dask(function, items, executor, if_fatal)
    raise InputTypeError(
        f"{executor!r} is no executor. Pass a concurrent.futures executor, a Dask Client or None."
    )


class _Parcel(Generic[T]):
    """A value that travels by cloudpickle, which takes closures, and that Dask does not inspect."""

    def __init__(self, value: T) -> None:
        self.value = value

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (cloudpickle.dumps(self.value),)


class _Function(_Parcel[T]):
    """A worker keeps the last small function, and with it whatever that has compiled."""

    @cached_property
    def packed(self) -> bytes:
        return bytes(cloudpickle.dumps(self.value))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack_once if len(self.packed) < _SMALL else _unpack, (self.packed,)


def _unpack(packed: bytes) -> _Parcel[Any]:
    return _Parcel(cloudpickle.loads(packed))


@lru_cache(maxsize=1)
def _unpack_once(packed: bytes) -> _Parcel[Any]:
    return _unpack(packed)


def _in_pool(
    function: Callable[[T], R], items: Sequence[T], pool: futures.Executor
) -> Iterator[tuple[int, R]]:
    workers = getattr(pool, "_max_workers", None) or cores()
    parcel, numbered = _Function(function), list(enumerate(items))
    threaded = isinstance(pool, futures.ThreadPoolExecutor)
    count = len(items) if threaded or len(parcel.packed) < _SMALL else min(workers, len(items))
    threads = thread_share(workers)
    with threadpoolctl.threadpool_limits(threads):
        pending = [
            pool.submit(_run_batch, parcel, numbered[start::count], None if threaded else threads)
            for start in range(count)
        ]
        try:
            for future in futures.as_completed(pending):
                yield from future.result()
        finally:
            for future in pending:
                future.cancel()


def _run_batch(
    parcel: _Parcel[Callable[[T], R]], batch: list[tuple[int, T]], threads: int | None
) -> list[tuple[int, R]]:
    with threadpoolctl.threadpool_limits(threads) if threads else nullcontext():
        return [(index, parcel.value(item)) for index, item in batch]


def _on_dask(
    function: Callable[[T], R], items: Sequence[T], client: Any, if_fatal: Callable[[T], R] | None
) -> Iterator[tuple[int, R]]:
    from distributed import KilledWorker, as_completed

    # As a task's result, unlike scattered data, the function survives the loss of any worker.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shipped = client.submit(_unpack, cloudpickle.dumps(function), pure=False)
        pending = {
            client.submit(_run_item, shipped, _Parcel(item), pure=False, priority=-index): index
            for index, item in enumerate(items)
        }
    # This limit is for workers that are threads of this process; Dask limits its own processes.
    with threadpoolctl.threadpool_limits(thread_share(sum(client.nthreads().values()))):
        try:
            suspects = []
            for future in as_completed(pending, loop=client.loop):
                try:
                    yield pending[future], future.result()
                except KilledWorker:
                    suspects.append(pending[future])
            # Dask blames every task that a dying worker held, so each gets a trial of its own.
            for index in suspects:
                trial = client.submit(_run_item, shipped, _Parcel(items[index]), pure=False)
                try:
                    yield index, trial.result()
                except KilledWorker:
                    if if_fatal is None:
                        raise
                    yield index, if_fatal(items[index])
        finally:
            client.cancel([shipped, *pending])


def _run_item(parcel: _Parcel[Callable[[T], R]], item: _Parcel[T]) -> R:
    return parcel.value(item.value)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_share(workers: int) -> int:
    """BLAS threads for each of some workers on this machine, and never more than are set now."""
    current = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
    return max(1, min([cores() // max(workers, 1), *current]))
