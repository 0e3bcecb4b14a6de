"""`falsify`: search a class of integrands for one that breaks a claim, and shrink it."""

import itertools
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any

import numpy as np

from quadsing.arguments import whole_number
from quadsing.errors import InputError, require
from quadsing.lemmas.algebra import Piece
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.members import Member
from quadsing.lemmas.study import refine
from quadsing.rates.record import Convergence
from quadsing.runtime.progress import track
from quadsing.testing.findings import Findings, Trial
from quadsing.testing.strategies import checked_member, members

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
    whole_number("seed", seed, "seed", least=0)
    lemma = _claim(integrands, rate, dims)
    search = _Search(lemma, prefactor and lemma.has_prefactor, track(range(examples), "Integrands"))
    if isinstance(lemma.integrands, Piece | hypothesis.strategies.SearchStrategy):
        _draw_and_shrink(search, members(lemma, dims), examples, seed)
    else:
        read = map(checked_member, itertools.islice(lemma.integrands, _PATIENCE * examples))
        covered = (f for f in read if (not dims or f.d in dims) and lemma.covers(f))
        any(map(search.refutes, itertools.islice(covered, examples)))
    for _ in search.progress:  # Let the bar finish.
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
        meshes: dict[str, Any] = {"dims": given.dims, "sizes": given.sizes, "shift": given.shift}
        return Lemma(given.name, given.conditions, given.integrands, rate, **meshes)
    if rate is None:
        raise InputError("There is no claim to test. Give a rate: a number or a function of f.")
    return Lemma("", (), integrands, rate, dims=dims or (1, 2, 3))


class _Spent(BaseException):
    """Ends the shrinking. Hypothesis would take an ordinary exception for another finding."""


@dataclass
class _Search:
    lemma: Lemma
    with_prefactor: bool
    progress: Any
    trials: list[Trial] = field(default_factory=list)
    simplest: Trial | None = None
    shrinks: int = 0
    seen: dict[Any, Trial] = field(default_factory=dict)

    def refutes(self, f: Member) -> bool:
        key = (f.name, f.basis.tobytes()) if f.terms and f.name else f.function
        if key not in self.seen:
            if self.shrinks == _SHRINKS:
                raise _Spent
            self.seen[key] = self._try(f.with_mean() if f.exact is None else f)
            if self.simplest:
                self.shrinks += 1
            else:
                next(self.progress, None)
                self.trials.append(self.seen[key])
        if self.seen[key].refutes:
            self.simplest = self.seen[key]
        return self.seen[key].refutes

    def _try(self, f: Member) -> Trial:
        lemma = self.lemma
        record = refine(f, lemma.rate(f), shift=lemma.shift, sizes=lemma.sizes)
        if record.verdict == "slower" and not f.terms:
            _require_true_mean(f, record)
        if (
            not self.with_prefactor
            or record.verdict == "slower"
            or math.isinf(record.predicted_rate)
        ):
            return Trial(f, record)
        size = lemma.prefactor(f)
        if not 0 < size < math.inf:
            raise InputError(
                f"The claim cannot be tested: its prefactor is {size} for {f}. It must be positive "
                "and finite; if it holds H, that integrand lacks the order that it declares."
            )
        # Only the part of an error that is certain may count against a constant.
        doubt = record.noise_level + (record.limit.error if record.exact is None else 0.0)
        bounds = size * np.array(record.sizes, dtype=float) ** -record.predicted_rate
        ratios = np.maximum(abs(record.errors) - 4 * doubt, 0) / bounds
        worst, claimed = int(ratios.argmax()), lemma.constant or math.inf
        broken = (record.sizes[worst], claimed * bounds[worst]) if ratios[worst] > claimed else None
        return Trial(f, record, float(ratios[worst]), broken)


def _require_true_mean(f: Member, record: Convergence) -> None:
    """Errors against a wrong mean stand still, which would refute any claim."""
    if record.exact is None:
        return
    alone = replace(record, exact=None)
    change = abs(record.values[-1] - record.values[0])
    if alone.verdict in ("sharp", "faster") and abs(alone.limit.value - record.exact) > max(
        10 * alone.limit.error, 1e-3 * change
    ):
        raise InputError(
            f"The claim cannot be tested: {f} declares the mean {record.exact}, but the rule "
            f"converges to {alone.limit}. Correct `exact`, or leave it out."
        )


def _draw_and_shrink(search: _Search, strategy: Any, examples: int, seed: int) -> None:
    settings = hypothesis.settings(
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
    )
    errors = hypothesis.errors
    with suppress(errors.NoSuchExample, errors.Unsatisfiable, _Spent):
        hypothesis.find(strategy, search.refutes, settings=settings, random=Random(seed))
