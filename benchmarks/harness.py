"""What a benchmark is made of.

A benchmark is a module of this package with a title and a generator `rows()`. It runs in a process
of its own, on `THREADS` cores (one, unless the module says otherwise), so that we and the peer have
the same. Measure our side first: a peak of memory includes what the process already holds.
"""

import os
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from resource import RUSAGE_SELF, getrusage
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_RSS_UNIT = 1 if os.uname().sysname == "Darwin" else 1024


@dataclass(frozen=True)
class Timing:
    """Wall-clock seconds, the peak resident bytes of the process, and what the work returned."""

    seconds: float
    peak: float | None = None
    value: Any = None


@dataclass(frozen=True)
class Target:
    """At least `speedup` times the peer's speed; at most `seconds` and `gigabytes`."""

    speedup: float | None = None
    seconds: float | None = None
    gigabytes: float | None = None
    #: Whether the peer is a limit of the hardware, of which ratios are percentages.
    of_a_limit: bool = False


@dataclass(frozen=True)
class Agreement:
    """The largest difference between two answers, and the largest that is acceptable."""

    difference: float
    tolerance: float

    @property
    def holds(self) -> bool:
        return self.difference <= self.tolerance


@dataclass(frozen=True)
class Row:
    """One line of the table. If it misses its target, `note` gives the reason."""

    work: str
    ours: Timing
    peer: str = ""
    theirs: Timing | None = None
    target: Target = Target()
    agreement: Agreement | None = None
    note: str = ""

    @property
    def speedup(self) -> float | None:
        return None if self.theirs is None else self.theirs.seconds / self.ours.seconds

    @property
    def met(self) -> bool:
        target = self.target
        return (
            (target.speedup is None or (self.speedup or 0) >= target.speedup)
            and (target.seconds is None or self.ours.seconds <= target.seconds)
            and (target.gigabytes is None or (self.ours.peak or np.inf) <= target.gigabytes * 1e9)
        )


def measure(work: Callable[[], Any], repeat: int = 3, warm_up: bool = False) -> Timing:
    """The best of `repeat` runs. With `warm_up`, one run before them is not timed."""
    if warm_up:
        work()
    with suppress(OSError):
        Path("/proc/self/clear_refs").write_text("5")  # Linux then forgets the earlier peak.
    best = float("inf")
    for _ in range(repeat):
        start = time.perf_counter()
        value = work()
        best = min(best, time.perf_counter() - start)
    return Timing(best, _peak(), value)


def measure_command(
    command: Sequence[str | Path], repeat: int = 1, environment: Mapping[str, str] | None = None
) -> Timing:
    """The best of `repeat` runs of a program, which must succeed. The value is its output."""
    runs = []
    for _ in range(repeat):
        start = time.perf_counter()
        env = {**os.environ, **(environment or {})}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), command, output)
        runs.append(Timing(time.perf_counter() - start, usage.ru_maxrss * _RSS_UNIT, output))
    return min(runs, key=lambda run: run.seconds)


def agree(ours: ArrayLike, theirs: ArrayLike, tolerance: float) -> Agreement:
    """Compare two answers, entry by entry, to an absolute tolerance."""
    return Agreement(float(np.max(np.abs(np.subtract(ours, theirs)))), tolerance)


def growth(sizes: Sequence[float], timings: Sequence[Timing]) -> float:
    """The power p in time ∝ size^p, by least squares."""
    return float(np.polyfit(np.log(sizes), np.log([t.seconds for t in timings]), 1)[0])


def _peak() -> float:
    with suppress(OSError):
        status = Path("/proc/self/status").read_text()
        return 1024 * float(status.partition("VmHWM:")[2].split()[0])
    return getrusage(RUSAGE_SELF).ru_maxrss * _RSS_UNIT
