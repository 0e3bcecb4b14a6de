"""Working through a study's points, here or on workers, without repeating a finished one."""

import math
import time
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quadsing.errors import InputError, QuadsingError, StorageError, heard
from quadsing.runtime import store
from quadsing.runtime.executors import Executor, as_finished
from quadsing.runtime.progress import track
from quadsing.studies.results import Results
from quadsing.studies.study import Outcome, Point, Study

_KIND = "study points"
_FATAL = "Every worker that took this point died, most likely for want of memory."


@dataclass(frozen=True)
class Agenda:
    """A study's systems, the points that need no work, and those that do."""

    systems: Mapping[str, Any]
    settled: Mapping[Point, Outcome]
    pending: Sequence[Point]

    @classmethod
    def of(cls, study: Study) -> "Agenda":
        systems, failures, settled = {}, {}, {}
        for name, source in study.systems.items():
            try:
                systems[name] = source.system()
            except QuadsingError as error:
                failures[name] = str(error)
        for point in study.points:
            if point.system in failures:
                settled[point] = Outcome(point, "failed", failures[point.system])
            elif outcome := _known(systems[point.system], point):
                settled[point] = outcome
        return cls(systems, settled, [point for point in study.points if point not in settled])

    def tasks(self) -> list[list[Point]]:
        """The pending points from the smallest mesh up. Those of a group stay together."""
        tasks = defaultdict(list)
        for point in sorted(self.pending, key=lambda p: (p.system, math.prod(p.mesh), p.mesh)):
            tasks[point.group(self.systems[point.system])].append(point)
        return list(tasks.values())


def run_study(study: Study, executor: Executor | None = None, split: bool = False) -> Results:
    """The outcome of every point. Each is stored here as it arrives, wherever it was computed.

    The points are the executor's tasks. With `split` they run in turn, and each spreads its own.
    """
    agenda = Agenda.of(study)
    systems, outcomes, tasks = agenda.systems, dict(agenda.settled), agenda.tasks()
    if executor is None or split:
        arriving = (_compute(systems[p.system], p, executor) for task in tasks for p in task)
    else:
        # The largest meshes go first, so that no worker is left alone with one at the end.
        finished = as_finished(
            lambda task: [_compute(systems[point.system], point) for point in task],
            sorted(tasks, key=lambda task: -math.prod(task[0].mesh)),
            executor,
            if_fatal=lambda task: [Outcome(point, "failed", _FATAL) for point in task],
        )
        arriving = (outcome for _, batch in finished for outcome in batch)
    for outcome in track(arriving, "Points", len(agenda.pending)):
        outcomes[point := outcome.point] = outcome
        if outcome.status == "done":
            entry = outcome.results | {"versions": outcome.versions}
            store.save(_KIND, point.key(systems[point.system]), entry)
    return Results(study.title, systems, [outcomes[point] for point in study.points])


def _compute(system: Any, point: Point, executor: Executor | None = None) -> Outcome:
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"), heard() as messages:
        try:
            values, versions = point.compute(system, executor)
        except StorageError:
            raise  # With a full disk, the remaining work would be lost too.
        except QuadsingError as error:
            return Outcome(point, "failed", str(error))
        except Exception as error:
            return Outcome(point, "failed", f"{type(error).__name__}: {error}")
    seconds = round(time.perf_counter() - start, 3)
    return Outcome(point, "done", " ".join(messages), values, seconds, versions)


def _known(system: Any, point: Point) -> Outcome | None:
    try:
        stored = store.load(_KIND, point.key(system))
    except InputError as error:
        return Outcome(point, "skipped", str(error))
    if stored is None:
        return None
    values = tuple(stored[name] for name in point.outputs)
    about = stored["seconds"], stored.get("versions", {})
    return Outcome(point, "done", stored["message"], values, *about)
