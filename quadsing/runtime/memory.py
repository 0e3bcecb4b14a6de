"""Refusing a job that cannot fit in memory, before it starts."""

import bisect
from collections.abc import Callable, Sequence
from pathlib import Path

import psutil

from quadsing.errors import TooLargeError

_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def available() -> int:
    """The bytes that a new job may take, within the container's limit if there is one."""
    free = int(psutil.virtual_memory().available)
    try:
        return min(free, int(_CONTAINER_LIMIT.read_text()))
    except (OSError, ValueError):
        return free


def in_words(size: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB", "TB", "PB", "EB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1000
    return f"{size:.3g} ZB"


def require_memory(job: str, need: float, remedy: str) -> None:
    """Refuse `job` if it needs more bytes than are free."""
    free = available()
    if need > free:
        raise TooLargeError(
            f"{job} needs about {in_words(need)} of memory, and {in_words(free)} is free. {remedy}"
        )


def require_mesh_fits(
    job: str, shape: Sequence[int], need: Callable[[tuple[int, ...]], float]
) -> None:
    """Refuse `job` if `need(shape)` bytes are not free, and name the largest mesh that fits."""
    free = available()
    if need(tuple(shape)) <= free:
        return

    def capped(limit: int) -> tuple[int, ...]:
        return tuple(min(m, limit) for m in shape)

    fits = bisect.bisect(range(1, max(shape)), False, key=lambda m: need(capped(m)) > free)
    largest = f"The largest mesh that fits is {'×'.join(map(str, capped(fits)))}."
    require_memory(
        f"{job} on a {'×'.join(map(str, shape))} mesh",
        need(tuple(shape)),
        largest if fits else "No mesh fits; use a smaller problem.",
    )
