"""Independent pieces of array work, spread over the threads that BLAS was given."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from quadsing.runtime.executors import Executor, parallel_map
from quadsing.runtime.progress import track

T = TypeVar("T")
R = TypeVar("R")


def spread(
    function: Callable[[T], R],
    items: Sequence[T],
    executor: Executor | None = None,
    description: str | None = None,
) -> list[R]:
    """`function` of each item, on `executor` or else on this machine's threads.

    Each thread runs BLAS serially. That beats threaded BLAS on small matrices, and it also
    spreads the gathers and FFTs between them.
    """
    if executor is not None or len(items) < 2:
        return parallel_map(function, items, executor, description)
    threads = max((pool["num_threads"] for pool in _blas().info()), default=1)
    if threads == 1:
        return parallel_map(function, items, None, description)
    with _blas().limit(limits=1), ThreadPoolExecutor(threads) as pool:
        results = pool.map(function, items)
        return list(track(results, description, len(items)) if description else results)


@cache
def _blas() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  (SciPy has a BLAS of its own, which must be loaded to be found)

    return ThreadpoolController().select(user_api="blas")
