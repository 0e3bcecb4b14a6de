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
from quadsing.testing.draws import draw_and_shrink
from quadsing.testing.findings import Findings
from quadsing.testing.strategies import checked_member
from quadsing.testing.trials import Trial, trial

hypothesis = require("hypothesis", "testing")

#: Shrinking stops after measuring so many integrands.
_SHRINKS = 80
#: The draws that are allowed for each example, since some repeat or fail a hypothesis.
_PATIENCE = 20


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
    search = _Search(lemma, dims, prefactor and lemma.has_prefactor, examples, progress)
    source, most = lemma.integrands, _PATIENCE * examples
    with suppress(_Spent):
        if isinstance(source, Piece):
            if shared := [d for d in lemma.dims if d in (dims or lemma.dims)]:
                draw_and_shrink(source, shared, search.refutes, most, seed)
        elif isinstance(source, hypothesis.strategies.SearchStrategy):
            _find(source.map(checked_member), search.refutes, most, seed)
        else:
            any(map(search.refutes, map(checked_member, itertools.islice(source, most))))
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
    dims: Sequence[int] | None
    with_prefactor: bool
    examples: int
    progress: Any
    trials: list[Trial] = field(default_factory=list)
    simplest: Trial | None = None
    shrinks: int = 0
    seen: dict[Any, Trial] = field(default_factory=dict)

    def refutes(self, f: Member) -> bool:
        if f.d not in (self.dims or [f.d]) or not self.lemma.covers(f):
            return False
        # A lattice changes only H, and a member may have been given other node values.
        lattice = f.basis.tobytes() * self.with_prefactor
        key = (f.code, f.singularity_class, lattice) if f.code else f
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


def _find(strategy: Any, fails: Callable[[Member], bool], draws: int, seed: int) -> None:
    settings = hypothesis.settings(
        max_examples=draws,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    errors = hypothesis.errors
    with suppress(errors.NoSuchExample, errors.Unsatisfiable):
        hypothesis.find(strategy, fails, settings=settings, random=Random(seed))
