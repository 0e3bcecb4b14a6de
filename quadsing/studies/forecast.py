"""The memory and rough time of a study, before it runs."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from threadpoolctl import threadpool_limits

from quadsing.display import Table
from quadsing.runtime.memory import available, in_words
from quadsing.runtime.speed import gemm_rate
from quadsing.studies.runner import Agenda, tasks_of
from quadsing.studies.study import Point, Study


@dataclass(frozen=True)
class Need:
    """The peak bytes of one process, and the time, that a point still takes."""

    status: str
    memory: float = 0.0
    seconds: float = 0.0
    message: str = ""


@dataclass(frozen=True)
class Forecast:
    """Times are for workers of one thread, each as fast as a core of this machine."""

    needs: Mapping[Point, Need]
    workers: int
    seconds: float

    @classmethod
    def of(cls, study: Study, workers: int = 1, split: bool = False) -> "Forecast":
        agenda, free = Agenda.of(study), available()
        with threadpool_limits(1):
            rate = gemm_rate(256)
        needs = {p: Need(o.status, message=o.message) for p, o in agenda.settled.items()}
        durations = []
        for task in tasks_of(agenda):
            for point in task:
                work = point.workload(agenda.systems[point.system])
                operations = work.serial + work.spreadable / (workers if split else 1)
                seconds = (operations + work.shared * (point is task[0])) / rate
                warning = f"More than the {in_words(free)} free here." * (work.memory > free)
                needs[point] = Need("to do", work.memory, seconds, warning)
            durations.append(sum(needs[point].seconds for point in task))
        total = sum(durations) if split else max([sum(durations) / workers, *durations])
        return cls({point: needs[point] for point in study.points}, workers, total)

    @property
    def memory(self) -> float:
        return max(need.memory for need in self.needs.values())

    @property
    def summary(self) -> str:
        if not self.seconds:
            return "Nothing is left to compute."
        return (
            f"About {_duration(self.seconds)} on {self.workers} core(s), and up to "
            f"{in_words(self.memory)} in one process. Times may be off by a factor of three."
        )

    def table(self) -> Table:
        rows = [
            (
                *point.row,
                *((in_words(need.memory), _duration(need.seconds)) if need.seconds else ("", "")),
                *(need.status, need.message),
            )
            for point, need in self.needs.items()
        ]
        return Table(("system", "calculation", "mesh", "memory", "time", "status", "note"), rows)

    def to_dict(self) -> dict[str, Any]:
        points = [point.columns() | asdict(need) for point, need in self.needs.items()]
        totals = {"workers": self.workers, "seconds": self.seconds, "memory": self.memory}
        return totals | {"points": points}


def _duration(seconds: float) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.2g}'):g} {unit}"
    return f"{float(f'{seconds:.2g}'):g} s"
