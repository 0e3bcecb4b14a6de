"""`quadsing verify`: the lemma checks."""

import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from quadsing.cli.output import Output
from quadsing.display import Table

if TYPE_CHECKING:
    from quadsing.lemmas.checks import LemmaCheck
    from quadsing.testing.findings import Findings

_VERDICTS = ("sharp", "faster", "unresolved", "slower", "at rounding")
_EXAMPLES, _OVERCLAIM = 50, 0.1


def verify(
    lemmas: Annotated[
        list[str] | None,
        typer.Argument(
            help="11 to 21, inverse-volume/15, or a Python file of your own lemmas, which is run "
            "and searched. By default 12, 14, 16, 18 and 20."
        ),
    ] = None,
    dim: Annotated[
        list[int] | None, typer.Option(min=1, max=3, help="Only this dimension; may be repeated.")
    ] = None,
    whole: Annotated[
        bool, typer.Option("--all", help="Also prefactors, remarks and counter-examples (minutes).")
    ] = False,
    examples: Annotated[
        int | None, typer.Option(min=1, help="Search random integrands instead: this many draws.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the random search.")] = 0,
    overclaim: Annotated[
        float, typer.Option(min=0, max=100, help="Raise each claimed rate, to see the checks fail.")
    ] = 0.0,
) -> Output:
    """Measure the papers' lemmas on integrands with known integrals, or try to break yours."""
    from quadsing.lemmas.catalogue import LEMMAS
    from quadsing.lemmas.statements.registry import STATEMENTS, run_checks

    every = STATEMENTS if whole and not examples else LEMMAS
    names, dims = list(dict.fromkeys(lemmas or every)), sorted(set(dim or (1, 2, 3)))
    if examples or any(map(_is_module, names)):
        return _search_output(list(_searches(names, dim, examples, seed, overclaim, whole)))
    checks = [check.overclaimed(overclaim) for check in run_checks(names, dims, whole)]
    failures = [check for check in checks if not check.holds]
    reasons = [
        f"{c.lemma}, d = {c.dim}, {c.record.label}: {c.record.explanation}" for c in failures
    ]
    summary = f"{len(checks) - len(failures)} of {len(checks)} checks hold."
    return Output(checks, [_table(checks), *reasons, summary], failed=bool(failures))


def _is_module(name: str) -> bool:
    dotted = all(map(str.isidentifier, name.split("."))) and not re.fullmatch(r"(?i)lemma\d+", name)
    return dotted or name.endswith(".py")


def _searches(
    names: list[str],
    dims: list[int] | None,
    examples: int | None,
    seed: int,
    overclaim: float,
    whole: bool,
) -> Iterator["Findings"]:
    """The papers' lemmas share the draws, and each of a user's gets them all."""
    from quadsing.lemmas.catalogue import lemma
    from quadsing.testing.modules import lemmas_in
    from quadsing.testing.search import falsify

    ours = [lemma(name) for name in names if not _is_module(name)]
    theirs = [one for name in filter(_is_module, names) for one in lemmas_in(name)]
    for one in ours + theirs:
        count = -(-examples // (len(ours) if one in ours else 1)) if examples else _EXAMPLES
        raised = (lambda f, one=one: one.rate(f) + overclaim) if overclaim else None
        yield falsify(one, raised, count, seed, dims=dims, prefactor=whole or one in theirs)


def _table(checks: list["LemmaCheck"]) -> Table:
    from quadsing.rates.wording import measured_in_words, rate_in_words

    headers = ["lemma", "d", "case", "claimed", "measured rate", "verdict", "holds"]
    rows = [
        [
            c.lemma,
            c.dim,
            c.record.label.removeprefix(f"Lemma {c.lemma}, d = {c.dim}").lstrip(", ")
            + ("" if c.constant is None else f": C = {c.constant:.2g}"),
            rate_in_words(c.record.predicted_rate, c.dim),
            measured_in_words(c.record),
            c.record.verdict + ", as it must be" * (c.claim == "broken" and c.holds),
            "yes" if c.holds else "undecided" if c.record.verdict == "unresolved" else "NO",
        ]
        for c in checks
    ]
    return Table(headers, rows)


def _search_output(searches: list["Findings"]) -> Output:
    """One row of the document for each integrand; a counter-example's row has its code."""
    from quadsing.lemmas.checks import LemmaCheck

    rows, lines, remarks = [], [], []
    for found in searches:
        name, counts = found.lemma.name, found.counts
        for trial in [t for t in found.trials if not t.refutes] + [found.simplest]:
            if trial is not None:
                row = LemmaCheck(name, trial.f.d, trial.record, "bound", trial.constant).to_dict()
                fault = {"holds": False, "code": found.counterexample} if trial.refutes else {}
                rows.append(row | {"search": found.verdict} | fault)
        attained = {True: "yes", False: "no", None: "not seen"}[found.attained]
        constant = "" if found.constant is None else f"{found.constant:.2g}"
        lines.append([name, *(counts[v] for v in _VERDICTS), found.verdict, attained, constant])
        if found.verdict != "supported":
            remarks += [f"# Lemma {name}: {found.explanation}", found.counterexample or ""]
    table = Table(["lemma", *_VERDICTS, "verdict", "rate attained", "largest C"], lines)
    return Output(rows, [table, *(remarks or [_sensitivity(searches)])], failed=bool(remarks))


def _sensitivity(searches: list["Findings"]) -> str:
    records = [trial.record for found in searches for trial in found.trials]
    sharp = [r for r in records if r.verdict == "sharp" and math.isfinite(r.predicted_rate)]
    caught = sum(r.excludes(r.predicted_rate + _OVERCLAIM) for r in sharp)
    return (
        f"None of {len(records)} integrands is slower than claimed. A rate too high by "
        f"{_OVERCLAIM} is caught in {caught} of the {len(sharp)} sharp algebraic cases."
    )
