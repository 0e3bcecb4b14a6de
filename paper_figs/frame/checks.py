"""Whether data bear out a claim. Each kind of check can also contradict it, or leave it open."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from quadsing.rates.record import Convergence
from quadsing.rates.wording import measured_in_words, rate_in_words

#: As for a rate: how near a measured constant must be, and how far off its error bar may reach.
CONSTANT_TOLERANCE, CONSTANT_RESOLUTION = 0.1, 0.25


@dataclass(frozen=True)
class Check:
    """A statement, and the numbers that decide it. `holds` is None if the data cannot tell."""

    statement: str
    holds: bool | None
    evidence: str

    @classmethod
    def across(cls, statement: str, outcomes: ArrayLike, evidence: str) -> "Check":
        """From the statement's truth across the error bars, which decides only if it is one."""
        found = set(np.ravel(outcomes).tolist())
        return cls(statement, found.pop() if len(found) == 1 else None, evidence)

    @property
    def verdict(self) -> str:
        return "undecided" if self.holds is None else "holds" if self.holds else "contradicted"

    def to_dict(self) -> dict[str, str]:
        return {"statement": self.statement, "verdict": self.verdict, "evidence": self.evidence}


Checks: TypeAlias = Iterator[Check]


def rate_check(statement: str, record: Convergence, or_faster: bool = False) -> Check:
    """Holds if the record is `sharp`; or `faster`, where the claim is only a bound."""
    holds = {"sharp": True, "faster": or_faster, "slower": False}.get(record.verdict)
    predicted = rate_in_words(record.predicted_rate, record.dim)
    evidence = f"{record.verdict}: rate {_measured(record)}, predicted {predicted}"
    return Check(statement, holds, evidence)


def constant_check(statement: str, record: Convergence) -> Check:
    """Holds if the leading constant is measured near the predicted one, and is pinned down."""
    statement += f": the leading constant is measured within {CONSTANT_TOLERANCE:.0%} of theory's"
    predicted, found = record.series[0][1], record.constant
    if found is None or not predicted:
        return Check(statement, None, f"none measured, predicted {predicted:.4g}")
    apart, doubt = abs(found.value / predicted - 1), found.error / abs(predicted)
    near = apart <= CONSTANT_TOLERANCE and apart + doubt <= CONSTANT_RESOLUTION
    holds = False if apart - doubt > CONSTANT_TOLERANCE else bool(near) or None
    return Check(statement, holds, f"{found.interval}, predicted {predicted:.4g}")


def faster_check(statement: str, record: Convergence, than: float) -> Check:
    """Holds if the data exclude the rate `than`, and all lower ones."""
    (low, high), pinned = record.admitted, record.verdict == "sharp"
    refuted = high < than or (pinned and record.predicted_rate <= than)
    holds = False if refuted else low > than or None
    return Check(statement, holds, f"rate {_measured(record)}")


def bounded_check(statement: str, sizes: Iterable[int], values: ArrayLike) -> Check:
    """Holds if the values approach a limit at some positive rate. Slow growth is still growth."""
    record = Convergence.from_values(sizes, np.ravel(values), None)
    found = faster_check(statement, record, 0)
    evidence = f"from {record.values[0]:.3g} to {record.values[-1]:.3g}; to a limit at"
    return Check(f"{statement} stays bounded", found.holds, f"{evidence} {found.evidence}")


def _measured(record: Convergence) -> str:
    return f"{measured_in_words(record)} on m = {record.sizes[0]} to {record.sizes[-1]}"


def overall(checks: Iterable[Check]) -> str:
    """The weakest of some verdicts."""
    verdicts = {check.verdict for check in checks}
    if "contradicted" in verdicts:
        return "contradicted"
    return "holds" if verdicts == {"holds"} else "undecided"
