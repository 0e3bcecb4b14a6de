import threading
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from quadsing.errors import QuadsingWarning, heard
from quadsing.runtime import threads
from quadsing.runtime.threads import serial_libraries, spread


def blas_threads():
    return max(pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas")


def test_threads_of_blas_go_to_the_items_and_come_back():
    together = threading.Barrier(2, timeout=30)

    def work(item):
        together.wait()
        return item, blas_threads()

    spread(abs, [1, 2])  # loads SciPy's BLAS
    with threadpool_limits(2):
        assert spread(work, range(4)) == [(n, 1) for n in range(4)]
        assert blas_threads() == 2


def test_blas_stays_serial_for_a_single_item_and_between_calls():
    together = threading.Barrier(2, timeout=30)
    spread(abs, [1, 2])
    with threadpool_limits(2):
        with serial_libraries():
            assert spread(lambda _: blas_threads(), [0]) == [blas_threads()] == [1]
            assert sorted(spread(lambda _: together.wait(), range(2))) == [0, 1]
        assert blas_threads() == 2


def test_overlapping_callers_leave_blas_as_it_was():
    entered, left = threading.Barrier(2, timeout=30), threading.Event()

    def call(first):
        if not first:
            time.sleep(0.05)
        with serial_libraries():
            entered.wait()
            assert first or left.wait(30)
        left.set()

    spread(abs, [1, 2])
    with threadpool_limits(2), ThreadPoolExecutor(2) as pool:
        list(pool.map(call, [True, False]))
        assert blas_threads() == 2


def test_errors_and_warnings_of_any_thread_reach_the_caller():
    together = threading.Barrier(2, timeout=30)

    def work(item):
        together.wait()
        warnings.warn(f"item {item}", QuadsingWarning, stacklevel=1)
        return [1][item]

    with threadpool_limits(2), pytest.warns(QuadsingWarning), heard() as messages:  # noqa: SIM117
        with pytest.raises(IndexError):
            spread(work, range(2))
    assert sorted(messages) == ["item 0", "item 1"]


def test_a_brief_loop_starts_no_thread_until_it_proves_long(monkeypatch):
    clock, started = [0.0], []
    start = threading.Thread.start
    monkeypatch.setattr(threads, "time", SimpleNamespace(perf_counter=lambda: clock[0]))
    monkeypatch.setattr(threading.Thread, "start", lambda t: (started.append(t), start(t)))

    def work(seconds):
        clock[0] += seconds
        return len(started)

    spread(abs, [1, 2])
    with threadpool_limits(2):
        spread(work, [0, 0])
        started.clear()
        assert spread(work, [0, 0]) == [0, 0]
        assert spread(work, [1, 1]) == [0, 1]
        assert spread(work, [1, 1]) == [2, 2]
