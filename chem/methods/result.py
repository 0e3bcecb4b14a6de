"""The record of one energy."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from quadsing.display import fields_as_html
from quadsing.lattices.mesh import Mesh


class Parts(NamedTuple):
    """The direct and exchange parts of an energy, in Hartree per cell."""

    direct: float
    exchange: float


@dataclass(frozen=True, repr=False)
class Energy:
    """An energy in Hartree per cell, with every choice that went into it.

    `value` is the sum of `parts["direct"]` and `parts["exchange"]`.
    """

    value: float
    parts: Mapping[str, float]
    system: str
    method: str
    mesh: tuple[int, ...]
    madelung: str
    staggered: bool
    correction: str | None
    twist: tuple[float, ...] = (0.0, 0.0, 0.0)
    #: Those of the libraries that computed it, perhaps in an earlier run.
    versions: Mapping[str, str] = field(default_factory=dict, compare=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"versions": {}} | state)  # The first release pickled none.

    def __float__(self) -> float:
        return self.value

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else repr(self)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __repr__(self) -> str:
        return "\n".join(f"{name:<12}{text}" for name, text in self._rows())

    def _repr_html_(self) -> str:
        return fields_as_html(dict(self._rows()))

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("method", self.method),
            ("energy", f"{self.value:.10f} Ha per cell"),
            *((name, f"{part:.10f}") for name, part in self.parts.items()),
            ("system", self.system),
            ("mesh", f"{Mesh(self.mesh, self.twist)}{', staggered' * self.staggered}"),
            ("madelung", self.madelung),
            ("correction", self.correction or "none"),
        ]
