"""A finished study: its tidy table, its convergence records and its report."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from quadsing.display import Table
from quadsing.errors import InputError
from quadsing.rates.record import Convergence
from quadsing.rates.wording import measured_in_words, rate_in_words
from quadsing.reports.documents import to_csv, to_json
from quadsing.runtime import store
from quadsing.runtime.files import write_text
from quadsing.runtime.versions import versions
from quadsing.studies.study import Outcome, Point

#: The report draws this many series at most; its tables hold them all.
_MAX_PICTURES = 60


@dataclass(frozen=True)
class Results:
    title: str
    systems: Mapping[str, Any]
    outcomes: Sequence[Outcome]

    @cached_property
    def series(self) -> list[Convergence]:
        """A record for each system and setting with two or more meshes m×m×m, 1×m×m and so on."""
        values: dict[tuple[Point, tuple[int, ...]], dict[int, float]] = defaultdict(dict)
        for outcome in self.outcomes:
            mesh = outcome.point.mesh
            if outcome.values and len(set(mesh) - {1}) == 1:
                axes = tuple(axis for axis in range(3) if mesh[axis] > 1)
                values[replace(outcome.point, mesh=()), axes][max(mesh)] = outcome.values[0]
        records, by_axes = [], defaultdict[tuple[int, ...], dict[Point, dict[int, float]]](dict)
        for (point, axes), known in values.items():
            by_axes[axes][point] = known
        for (point, axes), known in values.items():
            along = f", along {''.join('xyz'[axis] for axis in axes)}" * (len(axes) < 3)
            # A sum that diverges has values, but neither a rate nor a limit.
            with suppress(InputError):
                if len(known) > 1:
                    record = point.record(self.systems[point.system], list(axes), by_axes[axes])
                    records.append(replace(record, label=": ".join(point.row[:2]) + along))
        return records

    @property
    def failed(self) -> bool:
        return any(outcome.status == "failed" for outcome in self.outcomes) or any(
            each.verdict == "slower" for each in self.series
        )

    @property
    def tally(self) -> str:
        counts = Counter(outcome.status for outcome in self.outcomes)
        return f"Points: {', '.join(f'{count} {status}' for status, count in counts.items())}."

    @property
    def rows(self) -> list[dict[str, Any]]:
        return [outcome.point.columns() | outcome.results for outcome in self.outcomes]

    def tables(self) -> tuple[list[str | Table], Table]:
        """That of the points, with its footnotes, and that of the series."""
        name, unit = self.outcomes[0].point.outputs[0], self.outcomes[0].point.unit
        points = [
            (*o.point.row, f"{o.values[0]:.10f}" if o.values else "", o.status, o.message)
            for o in self.outcomes
        ]
        headers = "system", "calculation", "mesh", f"{name} ({unit})", "status", "note"
        rates = "series", "predicted", "measured rate", "verdict", f"limit ({unit})"
        return Table(headers, points).with_footnotes(), Table(rates, [*map(_row, self.series)])

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": store.FORMAT,
            "title": self.title,
            "versions": versions(),
            "points": [
                row | {"versions": outcome.versions}
                for row, outcome in zip(self.rows, self.outcomes, strict=True)
            ],
            "series": [each.to_dict() | {"limit": each.limit} for each in self.series],
        }

    def write(self, folder: Path) -> None:
        """Write results.csv, results.json and report.html."""
        from quadsing.reports.html import Section, picture_of, write_report

        write_text(folder / "results.csv", to_csv(self.rows))
        write_text(folder / "results.json", to_json(self))
        pictures = [
            picture_of(f"{each.label}. {each.explanation}", replace(each, label=""))
            for each in self.series[:_MAX_PICTURES]
        ]
        points, rates = self.tables()
        sections = [Section("Convergence", [rates], pictures)] * bool(pictures)
        sections.append(Section("Points", [self.tally, *points]))
        write_report(folder / "report.html", self.title, sections)


def _row(each: Convergence) -> tuple[str, ...]:
    rates = rate_in_words(each.predicted_rate, each.dim), measured_in_words(each)
    limit = f"{each.limit.value:.8f} ± {each.limit.error:.1e}"
    return each.label, *rates, each.verdict, limit + " (rough)" * (not each.limit.converged)
