"""Whether data bear out a claim."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from quadsing.arrays import Array
from quadsing.rates.record import Convergence
from quadsing.rates.wording import measured_in_words, rate_in_words


@dataclass(frozen=True)
class Check:
    """A statement, and the numbers that decide it. `holds` is None if the data cannot tell."""

    statement: str
    holds: bool | None
    evidence: str

    @property
    def verdict(self) -> str:
        return "undecided" if self.holds is None else "holds" if self.holds else "contradicted"

    def to_dict(self) -> dict[str, str]:
        return {"statement": self.statement, "verdict": self.verdict, "evidence": self.evidence}


Checks: TypeAlias = Iterator[Check]


def rival_of(rate: float) -> float:
    """The rate in m that a measurement in 3D has to exclude: Nk^-1/3 for Nk^-1, and else Nk^-1."""
    return 1.0 if rate == 3 else 3.0


def rate_check(statement: str, record: Convergence, rival: float | None = None) -> Check:
    """Holds if the data admit the predicted rate and exclude the `rival` one.

    Without a rival, the record's own verdict has to be `sharp`.
    """
    predicted = record.predicted_rate
    evidence = f"rate {measured_in_words(record)}, predicted {rate_in_words(predicted, record.dim)}"
    if record.verdict in ("slower", "faster"):
        return Check(statement, False, evidence)
    if rival is None:
        return Check(statement, record.verdict == "sharp" or None, evidence)
    evidence += f"; {rate_in_words(rival)} is {'' if record.excludes(rival) else 'not '}excluded"
    return Check(statement, (record.admits(predicted) and record.excludes(rival)) or None, evidence)


def bounded_check(statement: str, sizes: Array, values: Array) -> Check:
    """Holds if positive values grow more slowly than √m on the finest meshes.

    The bounds in question exclude growth like m. Growth that is still slowing decides nothing.
    """
    *earlier, slope = np.diff(np.log(values)) / np.diff(np.log(sizes))
    holds = True if slope < 0.5 else None if not earlier or slope < earlier[-1] else False
    evidence = f"from {values[0]:.3g} to {values[-1]:.3g}, at last like m^{slope:.2f}"
    return Check(f"{statement}: the constant stays bounded", holds, evidence)


def overall(checks: Iterable[Check]) -> str:
    """The weakest of some verdicts."""
    verdicts = {check.verdict for check in checks}
    if "contradicted" in verdicts:
        return "contradicted"
    return "holds" if verdicts == {"holds"} else "undecided"
