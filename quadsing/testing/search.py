"""`falsify`: search a class of integrands for one that breaks a claim, and shrink it."""

import itertools
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from random import Random
from typing import Any

from quadsing.arguments import whole_number
from quadsing.errors import InputError, require
from quadsing.lemmas.algebra import Piece
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.members import Member
from quadsing.runtime.progress import track
from quadsing.testing.findings import Findings
from quadsing.testing.strategies import checked_member, members
from quadsing.testing.trials import Trial, trial

hypothesis = require("hypothesis", "testing")

#: Shrinking stops after measuring so many integrands.
_SHRINKS = 60
#: Of an endless iterable, so many items are read for each one that the hypotheses must admit.
_PATIENCE = 100


def falsify(
    integrands: Any,
    rate: float | Callable[[Member], float] | None = None,
    examples: int = 50,
    seed: int = 0,
    *,
    dims: Sequence[int] | None = None,
    prefactor: bool = True,
) -> Findings:
    """Look for an integrand on which the punctured rule converges more slowly than claimed.

    The result's `verdict` is `refuted`, `supported` or `undecided`. `attained` says whether the
    rate is sharp, and `counterexample` is code that runs.

    Args:
        integrands: A `Lemma`, pieces, a Hypothesis strategy, or an iterable of integrands. A
            counter-example is shrunk within its class; an iterable gives its first one.
        rate: A number or a function of f. It replaces a lemma's own claim, prefactor included.
        examples: The most integrands to try. One that is drawn twice counts once.
        dims: Only these dimensions.
        prefactor: Whether to hold the errors against a lemma's prefactor too, which takes longer.
    """
    whole_number("examples", examples, "count")
    lemma = _claim(integrands, rate, dims)
    progress = track(range(examples), "Integrands")
    search = _Search(lemma, prefactor and lemma.has_prefactor, examples, progress)
    if isinstance(lemma.integrands, Piece | hypothesis.strategies.SearchStrategy):
        _draw_and_shrink(search, members(lemma, dims), examples, seed)
    else:
        read = map(checked_member, itertools.islice(lemma.integrands, _PATIENCE * examples))
        covered = (f for f in read if (not dims or f.d in dims) and lemma.covers(f))
        any(map(search.refutes, itertools.islice(covered, examples)))
    for _ in progress:  # Let the bar finish.
        pass
    if not search.trials:
        raise InputError(
            "The claim cannot be tested: its class holds no integrand that meets the hypotheses, "
            "in these dimensions. Widen the class; an iterator can be searched only once."
        )
    return Findings(lemma, tuple(search.trials), search.simplest)


def _claim(integrands: Any, rate: Any, dims: Sequence[int] | None) -> Lemma:
    if isinstance(integrands, Lemma):
        if rate is None:
            return integrands
        given = integrands
        kept = {name: getattr(given, name) for name in ("dims", "sizes", "shift", "logarithm")}
        return Lemma(given.name, given.conditions, given.integrands, rate, **kept)
    if rate is None:
        raise InputError("There is no claim to test. Give a rate: a number or a function of f.")
    return Lemma("", (), integrands, rate, dims=dims or (1, 2, 3))


class _Spent(BaseException):
    """Ends the search. Hypothesis would take an ordinary exception for another finding."""


@dataclass
class _Search:
    lemma: Lemma
    with_prefactor: bool
    examples: int
    progress: Any
    trials: list[Trial] = field(default_factory=list)
    simplest: Trial | None = None
    shrinks: int = 0
    seen: dict[Any, Trial] = field(default_factory=dict)

    def refutes(self, f: Member) -> bool:
        key = (f.name, f.basis.tobytes()) if f.terms and f.name else f
        if key not in self.seen:
            if self.shrinks == _SHRINKS or (
                len(self.trials) == self.examples and not self.simplest
            ):
                raise _Spent
            self.seen[key] = trial(self.lemma, f, self.with_prefactor)
            if self.simplest:
                self.shrinks += 1
            else:
                next(self.progress, None)
                self.trials.append(self.seen[key])
        if self.seen[key].refutes:
            self.simplest = self.seen[key]
        return self.seen[key].refutes


def _draw_and_shrink(search: _Search, strategy: Any, examples: int, seed: int) -> None:
    settings = hypothesis.settings(
        max_examples=4 * examples,  # Repeats do not count.
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    errors = hypothesis.errors
    with suppress(errors.NoSuchExample, errors.Unsatisfiable, _Spent):
        hypothesis.find(strategy, search.refutes, settings=settings, random=Random(seed))
