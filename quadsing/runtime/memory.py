"""Refusing a job that cannot fit in memory, before it starts."""

import bisect
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

import psutil

from quadsing.errors import TooLargeError

_PROCESS = Path("/proc/self")
#: The files of a control group's limit and usage, and the prefix in its statistics: v2, then v1.
_GROUP_FILES = {
    "cgroup2": ("memory.max", "memory.current", ""),
    "cgroup": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def available() -> int:
    """The bytes that a new job may take: on this machine, under ulimit, and in each cgroup."""
    return max(0, min([int(psutil.virtual_memory().available), *_by_ulimit(), *_by_cgroups()]))


def _by_ulimit() -> Iterator[int]:
    if psutil.LINUX:
        process = psutil.Process()
        used = process.memory_info()
        for resource, taken in (psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data):
            if (limit := process.rlimit(resource)[0]) != psutil.RLIM_INFINITY:
                yield limit - taken


def _by_cgroups() -> Iterator[int]:
    for folder, kind in _cgroups(_PROCESS):
        limit, usage, prefix = _GROUP_FILES[kind]
        try:
            free = int((folder / limit).read_text())
        except (OSError, ValueError):
            continue
        with suppress(OSError, ValueError):
            counts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
            # Cached files count as used, but give way.
            files = sum(int(counts.get(f"{prefix}{age}_file", 0)) for age in ("active", "inactive"))
            free -= max(0, int((folder / usage).read_text()) - files)
        yield free


@cache
def _cgroups(process: Path) -> list[tuple[Path, str]]:
    """This process's control groups and all above them: SLURM limits the job, not its tasks."""
    groups, folders = {}, []
    with suppress(OSError, ValueError):
        for line in (process / "cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
        for line in (process / "mountinfo").read_text().splitlines():
            (top, mount), kind = line.split()[3:5], line.partition(" - ")[2].partition(" ")[0]
            if kind in groups:
                own = groups[kind].relative_to(top) if groups[kind].is_relative_to(top) else Path()
                folders += [(Path(mount, each), kind) for each in (own, *own.parents)]
    return [(folder, kind) for folder, kind in folders if (folder / _GROUP_FILES[kind][0]).exists()]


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
    job: str, shape: Sequence[int], need: Callable[[tuple[int, ...]], float], remedy: str = ""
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
        f"{largest if fits else 'No mesh fits; use a smaller problem.'} {remedy}".strip(),
    )
