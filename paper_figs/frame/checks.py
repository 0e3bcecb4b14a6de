"""Whether data bear out a claim."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import quadsing as qs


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


def rate_check(statement: str, record: "qs.Convergence", rival: float | None = None) -> Check:
    """Holds if the data admit the predicted rate and exclude the `rival` one.

    Without a rival, the record's own verdict has to be `sharp`.
    """
    predicted = record.predicted_rate
    evidence = f"rate {measured_rate(record)}, predicted {in_figures(predicted)}"
    if predicted is not None and record.excludes(predicted):
        return Check(statement, False, evidence)
    if rival is None or predicted is None:
        return Check(statement, record.verdict == "sharp" or None, evidence)
    decided = record.admits(predicted) and record.excludes(rival)
    evidence += f"; {in_figures(rival)} is {'' if record.excludes(rival) else 'not '}excluded"
    return Check(statement, decided or None, evidence)


def overall(checks: Iterable[Check]) -> str:
    """The weakest of some verdicts."""
    verdicts = {check.verdict for check in checks}
    if "contradicted" in verdicts:
        return "contradicted"
    return "holds" if verdicts == {"holds"} else "undecided"


def in_figures(rate: float | None) -> str:
    if rate is None or math.isnan(rate):
        return "unknown"
    return "super-algebraic" if math.isinf(rate) else f"{rate:.3g}"


def measured_rate(record: "qs.Convergence") -> str:
    """The rate with its uncertainty."""
    if record.rate is None or not math.isfinite(record.rate):
        return in_figures(record.rate)
    return f"{record.rate:.2f} ± {record.rate_error:.2f}"
