import os
import signal
import socket

import psutil
import pytest

from quadsing import QuadsingError
from quadsing.runtime import cluster
from quadsing.runtime.executors import as_finished, thread_share


def test_local_workers_listen_on_loopback_only():
    with cluster.connected(workers=1):
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_workers_get_their_share_of_threads_whatever_the_environment_says(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "64")
    with cluster.connected(workers=1) as client:
        [threads] = client.run(os.getenv, "OPENBLAS_NUM_THREADS").values()
    assert int(threads) <= thread_share(1)
    assert os.environ["OPENBLAS_NUM_THREADS"] == "64"


def test_an_item_that_kills_its_worker_does_not_stop_the_others():
    import dask

    def square(n):
        return n * n if n else os.kill(os.getpid(), signal.SIGKILL)

    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 1}),
        cluster.connected(workers=1) as client,
    ):
        results = dict(as_finished(square, [2, 0, 3], client, lambda n: "fatal"))
    assert results == {0: 4, 1: "fatal", 2: 9}


def test_an_absent_scheduler_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(QuadsingError, match=address), cluster.connected(address):
            pass
