"""Working through a study's points, here or on workers, without repeating a finished one."""

import math
import time
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from quadsing.errors import InputError, QuadsingError, QuadsingWarning, StorageError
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
        systems, failures = {}, {}
        for name, source in study.systems.items():
            try:
                systems[name] = source.system()
            except QuadsingError as error:
                failures[name] = str(error)
        outcomes = {
            point: Outcome(point, "failed", failures[point.system])
            if point.system in failures
            else _known(systems[point.system], point)
            for point in study.points
        }
        settled = {point: outcome for point, outcome in outcomes.items() if outcome}
        return cls(systems, settled, [point for point in outcomes if point not in settled])


def run_study(study: Study, executor: Executor | None = None, split: bool = False) -> Results:
    """The outcome of every point. Each is stored here as it arrives, wherever it was computed.

    The points are the executor's tasks. With `split` they run in turn, and each hands
    the executor its own.
    """
    agenda = Agenda.of(study)
    outcomes = dict(agenda.settled)
    arriving = _here(agenda, executor) if executor is None or split else _away(agenda, executor)
    for outcome in track(arriving, "Points", len(agenda.pending)):
        point = outcome.point
        if outcome.status == "done":
            store.save(_KIND, point.key(agenda.systems[point.system]), outcome.results)
        outcomes[point] = outcome
    return Results(study.title, agenda.systems, [outcomes[point] for point in study.points])


def tasks_of(agenda: Agenda) -> list[list[Point]]:
    """The pending points from the smallest mesh up. Those of a group stay together."""
    tasks: dict[object, list[Point]] = defaultdict(list)
    for point in sorted(agenda.pending, key=lambda p: (p.system, math.prod(p.mesh), p.mesh)):
        tasks[point.group(agenda.systems[point.system])].append(point)
    return list(tasks.values())


def _here(agenda: Agenda, executor: Executor | None) -> Iterator[Outcome]:
    for task in tasks_of(agenda):
        for point in task:
            yield _compute(agenda.systems[point.system], point, executor)


def _away(agenda: Agenda, executor: Executor) -> Iterator[Outcome]:
    # The largest meshes go first, so that no worker is left alone with one at the end.
    tasks = sorted(tasks_of(agenda), key=lambda task: -math.prod(task[0].mesh))
    for _, outcomes in as_finished(
        partial(_compute_task, agenda.systems),
        tasks,
        executor,
        if_fatal=lambda task: [Outcome(point, "failed", _FATAL) for point in task],
    ):
        yield from outcomes


def _compute_task(systems: Mapping[str, Any], task: list[Point]) -> list[Outcome]:
    return [_compute(systems[point.system], point) for point in task]


def _compute(system: Any, point: Point, executor: Executor | None = None) -> Outcome:
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", QuadsingWarning)
        try:
            values = point.compute(system, executor)
        except StorageError:
            raise  # With a full disk, the remaining work would be lost too.
        except QuadsingError as error:
            return Outcome(point, "failed", str(error))
        except Exception as error:
            return Outcome(point, "failed", f"{type(error).__name__}: {error}")
    ours = dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, QuadsingWarning))
    seconds = round(time.perf_counter() - start, 3)
    return Outcome(point, "done", " ".join(ours), values, seconds)


def _known(system: Any, point: Point) -> Outcome | None:
    try:
        stored = store.load(_KIND, point.key(system))
    except InputError as error:
        return Outcome(point, "skipped", str(error))
    if stored is None:
        return None
    values = tuple(stored[name] for name in point.outputs)
    return Outcome(point, "done", stored["message"], values, stored["seconds"])
