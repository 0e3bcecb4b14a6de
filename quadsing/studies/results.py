"""A finished study: its tidy table, its convergence records and its report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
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
        return [each for key, known in values.items() for each in self._record(*key, known)]

    @property
    def failed(self) -> bool:
        return any(outcome.status == "failed" for outcome in self.outcomes) or any(
            each.verdict == "slower" for each in self.series
        )

    @property
    def tally(self) -> str:
        counts = Counter(outcome.status for outcome in self.outcomes)
        return f"Points: {', '.join(f'{count} {status}' for status, count in counts.items())}."

    def points_table(self) -> Table:
        point = self.outcomes[0].point
        value = f"{point.outputs[0]} ({point.unit})"
        rows = [
            (*o.point.row, f"{o.values[0]:.10f}" if o.values else "", o.status, o.message)
            for o in self.outcomes
        ]
        return Table(("system", "calculation", "mesh", value, "status", "note"), rows)

    def series_table(self) -> Table:
        unit = self.outcomes[0].point.unit
        return Table(
            ("series", "predicted", "measured rate", "verdict", f"limit ({unit})"),
            [
                (
                    *(each.label, rate_in_words(each.predicted_rate, each.dim)),
                    *(measured_in_words(each), each.verdict, _limit_in_words(each)),
                )
                for each in self.series
            ],
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": store.FORMAT,
            "title": self.title,
            "versions": versions(),
            "points": self.outcomes,
            "series": [each.to_dict() | {"limit": each.limit} for each in self.series],
        }

    def write(self, folder: Path) -> None:
        """Write results.csv, results.json and report.html."""
        from quadsing.reports.html import Section, write_report
        from quadsing.reports.records import picture_of

        write_text(folder / "results.csv", to_csv([each.to_dict() for each in self.outcomes]))
        write_text(folder / "results.json", to_json(self))
        pictures = [
            picture_of(f"{each.label}. {each.explanation}", replace(each, label=""))
            for each in self.series[:_MAX_PICTURES]
        ]
        rates = Section("Convergence", [self.series_table()], pictures)
        points = Section("Points", [self.tally, *self.points_table().with_footnotes()])
        write_report(folder / "report.html", self.title, [rates, points] if pictures else [points])

    def _record(
        self, point: Point, axes: tuple[int, ...], known: dict[int, float]
    ) -> Iterator[Convergence]:
        system, along = self.systems[point.system], "".join("xyz"[axis] for axis in axes)
        label = f"{point.system}: {point.settings}" + f", along {along}" * (len(axes) < 3)
        # A sum that diverges has values, but neither a rate nor a limit.
        with suppress(InputError):
            if len(known) > 1:
                yield replace(point.record(system, list(axes), known), label=label)


def _limit_in_words(series: Convergence) -> str:
    limit = series.limit
    return f"{limit.value:.8f} ± {limit.error:.1e}" + ("" if limit.converged else " (rough)")
