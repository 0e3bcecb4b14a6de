import threading

from threadpoolctl import threadpool_info, threadpool_limits

from quadsing.runtime.threads import spread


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
