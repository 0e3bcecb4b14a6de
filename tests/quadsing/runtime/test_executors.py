import multiprocessing
import os
import uuid
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl

from quadsing import Integrand, QuadsingError, trapezoid
from quadsing.runtime.cluster import connected
from quadsing.runtime.executors import parallel_map


@pytest.fixture(scope="module", params=["serial", "threads", "processes", "dask"])
def executor(request):
    start = {
        "serial": connected,
        "threads": lambda: ThreadPoolExecutor(2),
        "processes": lambda: ProcessPoolExecutor(2, multiprocessing.get_context("spawn")),
        "dask": lambda: connected(workers=2),
    }
    with start[request.param]() as started:
        yield started


@pytest.mark.parametrize("count", [0, 1, 9])
def test_a_closure_is_mapped_in_order(executor, count):
    offset = 10
    results = parallel_map(
        lambda pair: sum(pair) + offset, [(n, n) for n in range(count)], executor
    )
    assert results == [2 * n + 10 for n in range(count)]


def test_a_large_function_reaches_each_worker_once(executor):
    class Large:
        def __init__(self):
            self.table, self.copy = np.ones(100_000), "original"

        def __setstate__(self, state):
            vars(self).update(state, copy=uuid.uuid4())

        def __call__(self, _):
            return os.getpid(), self.copy

    assert len({copy for _, copy in parallel_map(Large(), range(12), executor)}) <= 2


def test_the_chunks_of_one_rule_are_tasks(executor):
    def function(x):
        return 1 / (2 - x.__array_namespace__().cos(2 * np.pi * x[..., 0]))

    # The mean of 1 / (a − cos θ) is 1 / √(a² − 1).
    value = trapezoid(Integrand(function, dim=1), [2_000_000], executor=executor)
    assert value == pytest.approx(3**-0.5, abs=1e-15)


def test_an_error_reaches_the_caller(executor):
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda n: 1 / n, [2, 1, 0], executor)


def test_workers_share_the_cores():
    def threads(_):
        return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())

    with threadpoolctl.threadpool_limits(2), ThreadPoolExecutor(os.cpu_count()) as pool:
        assert parallel_map(threads, range(2), pool) == [1, 1]
        assert threads(None) == 2


def test_a_number_is_no_executor():
    with pytest.raises(QuadsingError, match="no executor"):
        parallel_map(abs, [1], 4)
