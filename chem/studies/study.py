"""A study, and the points that it consists of."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from chem.methods.options import Options
from chem.studies.sources import Source


@dataclass(frozen=True)
class Point:
    """One energy to compute, on the system that its study calls `system`."""

    system: str
    method: str
    madelung: str
    staggered: bool
    correction: str | None
    mesh: tuple[int, ...]

    @property
    def options(self) -> Options:
        """Raises an `InputError` if these settings do not go together."""
        return Options(self.method, self.madelung, self.staggered, self.correction)

    @property
    def settings(self) -> str:
        extras = ["staggered"] * self.staggered + [self.correction] * bool(self.correction)
        return ", ".join(map(str, [self.method, f"madelung {self.madelung}", *extras]))

    @property
    def mesh_name(self) -> str:
        return "x".join(map(str, self.mesh))

    def columns(self) -> dict[str, Any]:
        """The start of its row in a tidy table."""
        return {**asdict(self), "mesh": self.mesh_name, "nk": math.prod(self.mesh)}


@dataclass(frozen=True)
class Study:
    """Every combination of some systems, methods, settings and meshes."""

    title: str
    systems: Mapping[str, Source]
    methods: tuple[str, ...]
    madelung: tuple[str, ...]
    staggered: tuple[bool, ...]
    corrections: tuple[str | None, ...]
    meshes: tuple[tuple[int, ...], ...]

    @property
    def size(self) -> int:
        return math.prod(map(len, self._factors))

    @property
    def points(self) -> list[Point]:
        return list(itertools.starmap(Point, itertools.product(*self._factors)))

    @property
    def _factors(self) -> tuple[tuple[Any, ...], ...]:
        settings = self.methods, self.madelung, self.staggered, self.corrections
        return (tuple(self.systems), *settings, self.meshes)
