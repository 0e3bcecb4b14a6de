"""What became of a point."""

from dataclasses import dataclass
from typing import Any, Literal

from chem.studies.study import Point


@dataclass(frozen=True)
class Outcome:
    """A point is `skipped` if its settings do not go together, as CCD and staggering do not.

    `message` is the reason for a point that is not done, and the warnings of one that is.
    """

    point: Point
    status: Literal["done", "failed", "skipped"]
    message: str = ""
    energy: float | None = None
    direct: float | None = None
    exchange: float | None = None
    seconds: float | None = None

    @property
    def results(self) -> dict[str, Any]:
        names = ("energy", "direct", "exchange", "seconds", "status", "message")
        return {name: getattr(self, name) for name in names}

    def to_dict(self) -> dict[str, Any]:
        return self.point.columns() | self.results
