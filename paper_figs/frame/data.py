"""A figure's numbers: tidy rows, with the parameters and versions that made them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

import numpy as np

import quadsing as qs
from quadsing.arrays import Array
from quadsing.runtime import store

Size: TypeAlias = Literal["quick", "paper"]
#: One observation: labels and numbers under their column names.
Row: TypeAlias = dict[str, Any]

_SETTINGS = ("predicted_rate", "exact", "exact_error", "dim", "powers", "noise", "series", "steady")
#: Measuring a rate is the slow step of a redrawing, and checks and pictures ask for the same ones.
_RECORDS: dict[str, "qs.Convergence"] = {}


@dataclass(frozen=True)
class Data:
    """What `compute` returns and `draw` and `check` read. The frame fills in `versions`."""

    rows: Sequence[Row]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Array:
        return np.array([row[column] for row in self.rows])

    def where(self, **labels: object) -> "Data":
        """The rows that have these values."""
        return replace(
            self, rows=[row for row in self.rows if all(row.get(c) == labels[c] for c in labels)]
        )

    def by(self, column: str) -> dict[Any, "Data"]:
        """The rows with each value of a column, in order of first appearance."""
        values = dict.fromkeys(row[column] for row in self.rows if column in row)
        return {value: self.where(**{column: value}) for value in values}

    def records(self, column: str) -> dict[Any, "qs.Convergence"]:
        """The record of each curve that this column names."""
        return {value: curve.convergence() for value, curve in self.by(column).items()}

    def convergence(self) -> "qs.Convergence":
        """The record of one curve that `rows_of` wrote."""
        stored = {name: x for name, x in self.rows[0].items() if name in _SETTINGS}
        stored |= {"smooth": self["smooth"].tolist()} if "smooth" in self.rows[0] else {}
        columns = {"sizes": self["m"].tolist(), "values": self["value"].tolist()}
        key = repr((stored, columns))
        if key not in _RECORDS:
            _RECORDS[key] = qs.Convergence.from_dict(stored | columns)
        return _RECORDS[key]


def rows_of(record: "qs.Convergence", **labels: object) -> list[Row]:
    """One row for each mesh of a convergence study."""
    settings = {name: getattr(record, name) for name in _SETTINGS}
    columns = {"m": record.sizes, "value": record.values, "smooth": record.smooth}
    return [
        {**labels, **{name: x[n] for name, x in columns.items() if x}, **settings}
        for n in range(len(record.sizes))
    ]


def stage(key: store.Key, compute: Callable[[], Iterable[Row]]) -> list[Row]:
    """The rows of one slow part of a figure, kept so that an interrupted run goes on from there.

    `key` names the part and everything that determines it.
    """
    rows: list[Row] = store.cached("figure-stages", key, lambda: {"rows": list(compute())})["rows"]
    return rows
