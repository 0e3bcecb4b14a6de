"""The memory and rough time of a study, before it runs."""

from typing import Any

from threadpoolctl import threadpool_limits

from quadsing.display import Table
from quadsing.runtime.memory import available, in_words
from quadsing.runtime.speed import gemm_rate
from quadsing.studies.runner import Agenda
from quadsing.studies.study import Study


class Forecast:
    """Times are for workers of one thread, each as fast as a core of this machine."""

    def __init__(self, study: Study, workers: int = 1, split: bool = False) -> None:
        agenda, free, durations = Agenda.of(study), available(), []
        with threadpool_limits(1):
            rate = gemm_rate(256)
        needs = {p: (str(o.status), 0.0, 0.0, o.message) for p, o in agenda.settled.items()}
        for task in agenda.tasks():
            for point in task:
                work = point.workload(agenda.systems[point.system])
                operations = work.serial + work.spreadable / (workers if split else 1)
                seconds = (operations + work.shared * (point is task[0])) / rate
                warning = f"More than the {in_words(free)} free here." * (work.memory > free)
                needs[point] = "to do", work.memory, seconds, warning
            durations.append(sum(needs[point][2] for point in task))
        self.needs, self.workers = {point: needs[point] for point in study.points}, workers
        self.seconds = sum(durations) if split else max([sum(durations) / workers, *durations])
        self.memory = max(memory for _, memory, _, _ in needs.values())

    def text(self) -> list[str | Table]:
        rows = [
            (*point.row, *((in_words(size), _duration(time)) if time else ("", "")), status, note)
            for point, (status, size, time, note) in self.needs.items()
        ]
        table = Table(("system", "calculation", "mesh", "memory", "time", "status", "note"), rows)
        summary = (
            f"About {_duration(self.seconds)} on {self.workers} core(s), and up to "
            f"{in_words(self.memory)} in one process. Times may be off by a factor of three."
        )
        return [*table.with_footnotes(), summary if self.seconds else "Nothing is left to compute."]

    def to_dict(self) -> dict[str, Any]:
        names = "status", "memory", "seconds", "message"
        points = [p.columns() | dict(zip(names, n, strict=True)) for p, n in self.needs.items()]
        totals = {"workers": self.workers, "seconds": self.seconds, "memory": self.memory}
        return totals | {"points": points}


def _duration(seconds: float) -> str:
    for unit, length in (("years", 31_557_600), ("days", 86_400), ("hours", 3_600), ("min", 60)):
        if seconds >= 2 * length:
            return f"{float(f'{seconds / length:.2g}'):g} {unit}"
    return f"{float(f'{seconds:.2g}'):g} s"
