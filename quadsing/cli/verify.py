"""`quadsing verify`: the lemma checks."""

from collections import Counter
from typing import TYPE_CHECKING, Annotated

import typer

from quadsing.cli.output import Output
from quadsing.display import Table

if TYPE_CHECKING:
    from quadsing.lemmas.checks import LemmaCheck
    from quadsing.testing.random_search import Search


def verify(
    lemmas: Annotated[
        list[str] | None,
        typer.Argument(help="11 to 21, or inverse-volume/15. By default 12, 14, 16, 18 and 20."),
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
    """Measure the lemmas' rates on integrands whose integrals are known."""
    from quadsing.lemmas.catalogue import LEMMAS
    from quadsing.lemmas.statements.registry import STATEMENTS, run_checks

    every = STATEMENTS if whole and not examples else LEMMAS
    names, dims = list(dict.fromkeys(lemmas or every)), sorted(set(dim or (1, 2, 3)))
    if examples:
        from quadsing.testing.random_search import search

        return _search_output(search(names, dims, examples, seed, overclaim))
    checks = [check.overclaimed(overclaim) for check in run_checks(names, dims, whole)]
    failures = [check for check in checks if not check.holds]
    reasons = [
        f"{c.lemma}, d = {c.dim}, {c.record.label}: {c.record.explanation}" for c in failures
    ]
    summary = f"{len(checks) - len(failures)} of {len(checks)} checks hold."
    return Output(checks, [_table(checks), *reasons, summary], failed=bool(failures))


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


def _search_output(found: "Search") -> Output:
    verdicts = ("sharp", "faster", "unresolved", "slower")
    counts = Counter((c.lemma, c.record.verdict) for c in found.checks)
    names = sorted({c.lemma for c in found.checks})
    table = Table(["lemma", *verdicts], [[n, *(counts[n, v] for v in verdicts)] for n in names])
    if found.counterexample:
        code = {"code": found.counterexample}
        checks = sorted(found.checks, key=lambda c: c.record.verdict == "slower")
        rows = [c.to_dict() | (code if c.record.verdict == "slower" else {}) for c in checks]
        return Output(rows, [table, "# The simplest counter-example:", found.counterexample], True)
    caught, sharp = found.sensitivity
    summary = (
        f"None of {len(found.checks)} integrands is slower than claimed. A rate too high by 0.5 "
        f"is caught in {caught} of the {sharp} sharp algebraic cases."
    )
    return Output(found.checks, [table, summary])
