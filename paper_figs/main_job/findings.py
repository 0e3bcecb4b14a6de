"""The claims as measured, in a table and in the report."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from paper_figs.main_job.claims import PARTS, Claim, Part
from quadsing.display import Table
from quadsing.errors import MissingExtraError
from quadsing.rates.wording import measured_in_words, rate_in_words
from quadsing.reports.html import Picture, Section, picture_of, write_report
from quadsing.runtime import store
from quadsing.runtime.progress import track

_CONVENTION = (
    "A rate p means an error of order C m^-p on m points an axis. A claim holds when its rate is "
    "sharp, and C, where theory gives it, is within 10% of that. A crystal's errors are taken from "
    "the limit of its zeta-corrected energies, which each series must also reach by itself."
)


@dataclass(frozen=True)
class Findings:
    """The claims of each part, and the reason for any part that could not run."""

    parts: Mapping[Part, Sequence[Claim]]
    omissions: Sequence[str] = ()

    @classmethod
    def afresh(cls) -> "Findings":
        """Measure everything, neither reading nor filling the user's cache."""
        parts, omissions = {}, []
        with store.empty():
            for part in track(PARTS, "Claims", name=lambda part: part.title):
                try:
                    parts[part] = list(part.claims())
                except MissingExtraError as error:
                    omissions.append(f"Left out: {part.title}. {error}")
        return cls(parts, omissions)

    @property
    def claims(self) -> list[Claim]:
        return [claim for claims in self.parts.values() for claim in claims]

    @property
    def failed(self) -> bool:
        return any(claim.outcome == "contradicted" for claim in self.claims)

    def summary(self) -> list[str | Table]:
        headers = "claim", "predicted", "measured rate", "constant", "verdict", "outcome", "note"
        table = Table(headers, [*map(_row, self.claims)])
        held = sum(claim.outcome == "holds" for claim in self.claims)
        count = f"{held} of {len(self.claims)} claims hold."
        return [count, _CONVENTION, *table.with_footnotes(), *self.omissions]

    def write(self, path: Path) -> None:
        sections = [
            Section(part.title, [part.introduction, *part.tables], _pictures(claims))
            for part, claims in self.parts.items()
        ]
        title = "Quadrature error and finite-size error: predicted and measured"
        write_report(path, title, [Section("Claims", self.summary()), *sections])


def _row(claim: Claim) -> tuple[str, ...]:
    record, constant = claim.record, "".join(check.evidence for check in claim.checks[1:])
    rates = rate_in_words(record.predicted_rate, record.dim), measured_in_words(record)
    note = "" if record.verdict == "sharp" else record.explanation
    return claim.statement, *rates, constant, record.verdict, claim.outcome, note


def _pictures(claims: Sequence[Claim]) -> list[Picture]:
    return [
        picture_of(subject, *(claim.record for claim in group))
        for subject, group in itertools.groupby(claims, key=lambda claim: claim.subject)
    ]
