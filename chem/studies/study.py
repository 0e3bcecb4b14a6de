"""A study of energies: what its file may list, and how a point is computed."""

from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass
from functools import partial

from chem.limits.study import record
from chem.methods.catalogue import method_name
from chem.methods.driver import energy
from chem.methods.options import CORRECTIONS, MADELUNG, Options
from chem.studies.sources import read_source
from chem.studies.workload import workload
from chem.systems.bands import BandSystem
from chem.systems.base import System
from quadsing.errors import choose
from quadsing.rates.record import Convergence
from quadsing.runtime.executors import Executor
from quadsing.runtime.store import Key
from quadsing.studies import study
from quadsing.studies.reader import typed
from quadsing.studies.study import Workload, setting


@dataclass(frozen=True)
class Point(study.Point):
    system: str
    method: str
    madelung: str
    staggered: bool
    correction: str | None
    mesh: tuple[int, ...]

    outputs = ("energy", "direct", "exchange")
    unit = "Ha per cell"

    @property
    def options(self) -> Options:
        return Options(self.method, self.madelung, self.staggered, self.correction)

    @property
    def settings(self) -> str:
        extras = ["staggered" * self.staggered, self.correction]
        return ", ".join(filter(None, [self.method, f"madelung {self.madelung}", *extras]))

    def key(self, system: System) -> Key:
        return {"system": system.fingerprint, "mesh": self.mesh, "options": self.options}

    def compute(self, system: System, executor: Executor | None) -> tuple[float, ...]:
        result = energy(system, mesh=self.mesh, executor=executor, **asdict(self.options))
        return result.value, result.parts["direct"], result.parts["exchange"]

    def group(self, system: System) -> Hashable:
        """Points that share a mean field stay together."""
        return self if isinstance(system, BandSystem) else (self.system, self.mesh, self.staggered)

    def workload(self, system: System) -> Workload:
        return workload(system, self.options, self.mesh)

    def record(self, system: System, axes: list[int], values: Mapping[int, float]) -> Convergence:
        return record(system, self.options, axes, [*values], [*values.values()])


def _correction(name: object) -> str | None:
    return None if name == "none" else choose("correction", name, ("none", *CORRECTIONS))


@dataclass(frozen=True)
class Study(study.Study):
    methods: tuple[str, ...] = setting(method_name)
    madelung: tuple[str, ...] = setting(lambda m: choose("madelung setting", m, MADELUNG), "both")
    staggered: tuple[bool, ...] = setting(partial(typed, "staggered", kind=bool), False)
    corrections: tuple[str | None, ...] = setting(_correction, "none")

    point = Point
    source = staticmethod(read_source)
