"""A study of energies: what its file may list, and how a point is computed."""

from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, ClassVar, cast

from chem.cache import revision
from chem.limits.extrapolation import limit_from
from chem.limits.reading import read_reference, read_twist
from chem.limits.study import record
from chem.limits.sweep import Sweep
from chem.methods.catalogue import method_name
from chem.methods.driver import energy
from chem.methods.options import CORRECTIONS, MADELUNG, Options
from chem.studies.sources import read_source
from chem.studies.workload import workload
from chem.systems.bands import BandSystem
from chem.systems.base import System
from quadsing.errors import InputError, choose
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rates.record import Convergence
from quadsing.runtime.executors import Executor
from quadsing.runtime.store import Key
from quadsing.studies import study
from quadsing.studies.reader import typed
from quadsing.studies.study import Computed, Workload, setting


@dataclass(frozen=True)
class Point(study.Point):
    system: str
    method: str
    madelung: str
    staggered: bool
    correction: str | None
    mesh: tuple[int, ...]
    twist: str | float | tuple[float, ...] = 0.0
    reference: str | Estimate | None = None

    outputs = ("energy", "direct", "exchange")
    unit = "Ha per cell"

    @property
    def options(self) -> Options:
        return Options(self.method, self.madelung, self.staggered, self.correction)

    @property
    def settings(self) -> str:
        extras = ["staggered" * self.staggered, self.correction]
        extras += [f"twist {self.twist}"] * bool(self.twist)
        return ", ".join(filter(None, [self.method, f"madelung {self.madelung}", *extras]))

    @property
    def companions(self) -> list["Point"]:
        """The points that predict this one's error, and that give the reference "zeta"."""
        both = replace(self, madelung="both", staggered=False, correction=None)
        return [both, replace(both, correction="zeta")] if self.reference else []

    def shift(self, system: System) -> tuple[float, ...]:
        return Sweep(system, sampled_axes(Mesh(self.mesh)), self.twist).shift

    def key(self, system: System) -> Key:
        twisted = {"twist": self.shift(system)} if self.twist else {}
        revised = {"revision": revision("energy")} if revision("energy") else {}
        named = {"system": system.fingerprint, "mesh": self.mesh, "options": self.options}
        return named | twisted | revised

    def compute(self, system: System, executor: Executor | None) -> Computed:
        choices: dict[str, Any] = asdict(self.options) | {"twist": self.shift(system)}
        result = energy(system, mesh=self.mesh, executor=executor, **choices)
        return (result.value, result.parts["direct"], result.parts["exchange"]), result.versions

    def columns(self) -> dict[str, Any]:
        unused = {"reference"} if self.twist else {"reference", "twist"}
        return {name: x for name, x in super().columns().items() if name not in unused}

    def group(self, system: System) -> Hashable:
        """Points that share a mean field stay together."""
        shared = self.system, self.mesh, self.staggered, self.twist
        return self if isinstance(system, BandSystem) else shared

    def workload(self, system: System) -> Workload:
        return workload(system, self.options, self.mesh)

    def record(
        self, system: System, axes: list[int], series: Mapping[study.Point, Mapping[int, float]]
    ) -> Convergence:
        sweep, exact = Sweep(system, axes, self.twist), self.reference
        energies = {point.options: series.get(point, {}) for point in (self, *self.companions)}
        if isinstance(exact, str):
            zeta = self.companions[-1].options
            # No series is measured against its own limit.
            usable = len(energies[zeta]) > 1 and self.correction != "zeta"
            exact = limit_from(sweep, zeta, energies[zeta]) if usable else None
        return record(sweep, self.options, energies, exact)


def _point(*choices: Any) -> Point:
    *settings, twist, reference, mesh = choices
    return Point(*[*settings, mesh, twist, reference])


def _correction(name: object) -> str | None:
    return None if name == "none" else choose("correction", name, ("none", *CORRECTIONS))


@dataclass(frozen=True)
class Study(study.Study):
    methods: tuple[str, ...] = setting(method_name)
    madelung: tuple[str, ...] = setting(lambda m: choose("madelung setting", m, MADELUNG), "both")
    staggered: tuple[bool, ...] = setting(partial(typed, "staggered", kind=bool), False)
    corrections: tuple[str | None, ...] = setting(_correction, "none")
    twist: tuple[str | float | tuple[float, ...], ...] = setting(read_twist, 0)
    reference: tuple[str | Estimate | None, ...] = setting(read_reference, "none")

    point = staticmethod(_point)
    source = staticmethod(read_source)
    # Above the systems, a list of bands would read as a sweep over counts.
    shared: ClassVar = {"frozen": int}

    def __post_init__(self) -> None:
        known = any(isinstance(each, Estimate) for each in self.reference)
        if len(self.reference) > 1 or (known and len(self.systems) * len(self.methods) > 1):
            raise InputError(
                "A study has one reference, and a number is the limit of one method on one system. "
                'Use reference = "zeta", or split the study.'
            )

    @property
    def points(self) -> list[study.Point]:
        listed = cast("list[Point]", super().points)
        return list(dict.fromkeys([*listed, *(each for p in listed for each in p.companions)]))
