"""Figures whose data are the core's own checks of some lemmas and remarks."""

from collections.abc import Iterator, Sequence
from functools import partial

import quadsing as qs
from paper_figs.frame import Check, Checks, Data, Row, Size, Table, rows_of, stage
from paper_figs.frame.checks import rate_check
from quadsing.rates.wording import measured_in_words, rate_in_words

_RELATIONS = {"sharp": "", "bound": "at most ", "broken": "not "}


def statements(size: Size, names: Sequence[str], dims: Sequence[int], whole: bool = True) -> Data:
    """As `quadsing verify`, and with `whole` as its `--all`. The quick size has d = 2 alone."""
    dims = dims if size == "paper" else [2]
    rows = [
        row
        for name in names
        for d in dims
        for row in stage({"verify": name, "d": d, "all": whole}, partial(_rows, name, d, whole))
    ]
    return Data(rows, {"dims": list(dims)})


def _rows(name: str, d: int, whole: bool) -> Iterator[Row]:
    from quadsing.lemmas.statements.registry import run_checks

    number = name.rpartition("/")[2]
    title = f"{'Remark' if name in ('13', '15', '17', '19', '21') else 'Lemma'} {number}"
    for n, check in enumerate(run_checks([name], [d], whole)):
        about = check.record.label.removeprefix(f"{title}, d = {d}").lstrip(", ")
        labels = {"statement": title, "about": about, "claim": check.claim}
        yield from rows_of(check.record, case=f"{name}.{d}.{n}", **labels)


def cases(data: Data) -> Iterator[tuple[Row, qs.Convergence]]:
    """The labels and the record of each measurement."""
    return ((rows.rows[0], rows.convergence()) for rows in data.by("case").values())


def statement_checks(data: Data) -> Checks:
    for row, record in cases(data):
        name = ", ".join(filter(None, [row["statement"], f"d = {record.dim}", row["about"]]))
        found = rate_check(name, record, or_faster=row["claim"] != "sharp")
        if row["claim"] == "broken":
            holds = None if found.holds is None else not found.holds
            found = Check(f"{name}: the rate is lost", holds, found.evidence)
        yield found


def statement_table(data: Data) -> Table:
    rows = [
        [
            *(row["statement"], record.dim, row["about"]),
            _RELATIONS[row["claim"]] + rate_in_words(record.predicted_rate),
            measured_in_words(record),
        ]
        for row, record in cases(data)
    ]
    return Table(("statement", "d", "case", "predicted", "measured rate"), rows)
