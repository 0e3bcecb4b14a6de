"""Connecting to a Dask cluster, or starting one on this machine."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from quadsing.errors import InputError, require
from quadsing.runtime.environment import threads_of_children
from quadsing.runtime.executors import Executor, thread_share

_CONNECT_SECONDS = 10


@contextmanager
def connected(
    scheduler: str | None = None, workers: int | None = None
) -> Iterator[Executor | None]:
    """A client of the scheduler at an address, or of new local workers; None without either."""
    if scheduler is not None and workers is not None:
        raise InputError(
            "--workers starts workers here, and a scheduler has its own. Give one of the two."
        )
    if scheduler is not None:
        with _client(scheduler) as client:
            yield client
    elif workers is not None:
        with _local(workers) as address, _client(address) as client:
            yield client
    else:
        yield None


def _client(address: str) -> Any:
    distributed = require("distributed", "cluster")
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r}: {error}. Give the address that "
            "`dask scheduler` printed, as in tcp://127.0.0.1:8786."
        ) from error


@contextmanager
def _local(workers: int) -> Iterator[str]:
    """Processes that share this machine's cores, with every port on loopback."""
    distributed = require("distributed", "cluster")
    with ExitStack() as stack:
        # Workers inherit the environment, which overrides Dask's own setting of these.
        stack.enter_context(threads_of_children(thread_share(workers)))
        cluster = distributed.LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            # Even without a dashboard, Dask serves HTTP, and by default on every interface.
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            worker_dashboard_address="127.0.0.1:0",
            memory_limit=0,
            local_directory=stack.enter_context(tempfile.TemporaryDirectory(prefix="quadsing-")),
            silence_logs=logging.ERROR,
        )
        yield stack.enter_context(cluster).scheduler_address
