"""A study, its points and their outcomes. A field of application subclasses the first two."""

import itertools
import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any, ClassVar, Literal, NamedTuple, Protocol

from quadsing.rates.record import Convergence
from quadsing.runtime.executors import Executor
from quadsing.runtime.store import Key

#: The outputs of a point, and the versions that made them.
Computed = tuple[tuple[float, ...], Mapping[str, str]]


class Workload(NamedTuple):
    """Peak bytes of one process, and operations: of the point's group, and of the point itself."""

    memory: float
    shared: float
    spreadable: float
    serial: float


class Point(Protocol):
    """One value to compute: a frozen dataclass of `system`, then some settings, then `mesh`."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    system: str
    mesh: tuple[int, ...]

    #: The names of the numbers that `compute` returns. The first is followed over the meshes.
    outputs: ClassVar[tuple[str, ...]]
    unit: ClassVar[str]

    @property
    def settings(self) -> str: ...

    def key(self, system: Any) -> Key:
        """All that determines the result. An `InputError` says that the settings do not agree."""

    def compute(self, system: Any, executor: Executor | None) -> Computed: ...

    def group(self, system: Any) -> Hashable:
        """Points of one group share some work, and go to one worker."""

    def workload(self, system: Any) -> Workload: ...

    def record(
        self, system: Any, axes: list[int], series: Mapping["Point", Mapping[int, float]]
    ) -> Convergence:
        """The record of `series[self]`. Each point, less its mesh, has its values along `axes`."""

    @property
    def row(self) -> tuple[str, str, str]:
        return self.system, self.settings, "x".join(map(str, self.mesh))

    def columns(self) -> dict[str, Any]:
        """The start of its row in a tidy table."""
        return {**asdict(self), "mesh": self.row[-1], "nk": math.prod(self.mesh)}


def setting(read: Callable[[Any], object], default: object = None) -> Any:
    """A field of a `Study`: the values under its name in the file, each checked by `read`."""
    usual = () if default is None else (read(default),)
    return field(default=usual, metadata={"read": read, "default": default})


@dataclass(frozen=True)
class Study:
    """Every combination of systems, meshes and a subclass's settings, in the order of its point."""

    title: str
    systems: Mapping[str, Any]  # each builds itself when its `system()` is called
    meshes: tuple[tuple[int, ...], ...] = field(kw_only=True)

    point: ClassVar[Callable[..., Point]]
    #: Reads a system's table, given the file's folder, as a name for it and its entry in `systems`.
    source: ClassVar[Callable[..., tuple[str, Any]]]
    #: The keys of a system that may also stand above all systems, with their types there.
    shared: ClassVar[Mapping[str, type]] = {}

    @classmethod
    def settings(cls) -> dict[str, Mapping[str, Any]]:
        return {each.name: each.metadata for each in fields(cls) if each.metadata}

    @property
    def size(self) -> int:
        return math.prod(map(len, self._factors()))

    @property
    def points(self) -> list[Point]:
        return [type(self).point(*each) for each in itertools.product(*self._factors())]

    def _factors(self) -> list[Sequence[Any]]:
        return [[*self.systems], *(getattr(self, name) for name in self.settings()), self.meshes]


@dataclass(frozen=True)
class Outcome:
    """`message` holds the warnings of a point that is done, and the reason for any other."""

    point: Point
    status: Literal["done", "failed", "skipped"]  # skipped: its settings do not go together
    message: str = ""
    values: tuple[float, ...] = ()
    seconds: float | None = None
    versions: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def results(self) -> dict[str, Any]:
        values = dict(itertools.zip_longest(self.point.outputs, self.values))
        return values | {"seconds": self.seconds, "status": self.status, "message": self.message}
