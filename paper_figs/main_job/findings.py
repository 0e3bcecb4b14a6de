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
    "A rate p means an error of order m^-p on m points an axis. A claim about a crystal holds when "
    "the data admit the predicted rate and exclude its rival, Nk^-1/3 or Nk^-1."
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
        return any(claim.check.holds is False for claim in self.claims)

    def summary(self) -> list[str | Table]:
        claims = self.claims
        rows = [
            (
                *(claim.statement, rate_in_words(claim.record.predicted_rate, claim.record.dim)),
                *(measured_in_words(claim.record), claim.record.verdict, claim.check.verdict),
                _remark(claim),
            )
            for claim in claims
        ]
        table = Table(("claim", "predicted", "measured rate", "verdict", "outcome", "note"), rows)
        count = f"{sum(bool(claim.check.holds) for claim in claims)} of {len(claims)} claims hold."
        return [count, _CONVENTION, *table.with_footnotes(), *self.omissions]

    def write(self, path: Path) -> None:
        sections = [
            Section(part.title, [part.introduction, *part.tables], _pictures(claims))
            for part, claims in self.parts.items()
        ]
        title = "Quadrature error and finite-size error: predicted and measured"
        write_report(path, title, [Section("Claims", self.summary()), *sections])


def _remark(claim: Claim) -> str:
    record = claim.record
    if record.verdict == "sharp":
        return ""
    if claim.check.holds and claim.rival is not None:
        return (
            f"Meshes up to {record.sizes[-1]}³ are too small to pin this rate, so its verdict "
            f"is open. They do exclude the rival rate {claim.rival:g}."
        )
    return record.explanation


def _pictures(claims: Sequence[Claim]) -> list[Picture]:
    return [
        picture_of(subject, *(claim.record for claim in group))
        for subject, group in itertools.groupby(claims, key=lambda claim: claim.subject)
    ]
