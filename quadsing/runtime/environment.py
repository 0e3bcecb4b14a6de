"""Environment variables, for this process and those that it starts."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager


@contextmanager
def variables(**values: str) -> Iterator[None]:
    """Set these variables within a block."""
    earlier = {name: os.environ[name] for name in values if name in os.environ}
    os.environ.update(values)
    try:
        yield
    finally:
        for name in values:
            os.environ.pop(name, None)
        os.environ.update(earlier)


def threads_of_children(count: int) -> AbstractContextManager[None]:
    """Processes that start within the block get so many BLAS and OpenMP threads."""
    return variables(**{f"{name}_NUM_THREADS": str(count) for name in ("OMP", "OPENBLAS", "MKL")})


def let_idle_threads_sleep() -> None:
    """Spinning threads halve the speed on a shared machine. Call this before NumPy is imported."""
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "10")
