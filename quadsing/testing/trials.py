"""One integrand against one lemma: its rate, a logarithm that the claim lacks, and its constant."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Reals
from quadsing.errors import InputError
from quadsing.integrands.probes import typical_size
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.members import Member
from quadsing.lemmas.meshes import finer_meshes, suitable_meshes
from quadsing.lemmas.study import at_rest, refine, study
from quadsing.rates.record import Convergence
from quadsing.rates.wording import measured_in_words


class Flaw(NamedTuple):
    """How a claim fails; and code that shows it on `record`, unless the rate alone does."""

    words: str
    assertion: str = ""


@dataclass(frozen=True)
class Trial:
    """`constant` is the largest |error| m^rate / prefactor, if a prefactor was tested.

    A trial is `doubtful` if its error may have a logarithm that the claim lacks.
    """

    f: Member
    record: Convergence
    flaw: Flaw | None = None
    constant: float | None = None
    doubtful: bool = False

    @property
    def refutes(self) -> bool:
        return self.flaw is not None

    @property
    def outcome(self) -> str:
        """The record's verdict, but `slower` for any flaw, and `at rounding` for no error."""
        if self.flaw:
            return "slower"
        if self.doubtful:
            return "unresolved"
        silent = self.record.verdict == "unresolved" and at_rest(self.record)
        return "at rounding" if silent else self.record.verdict


def trial(lemma: Lemma, f: Member, with_prefactor: bool) -> Trial:
    f = f.with_mean() if f.exact is None else f
    rate = lemma.rate(f)
    record = refine(f, rate, shift=lemma.shift, sizes=lemma.sizes)
    if f.terms:  # Pieces may cancel each other, but the rounding of their means remains.
        floor = 1e-15 * sum(abs(term.coefficient) for term in f.terms)
        record = replace(record, noise=floor) if typical_size(f) < 1e6 * floor else record
    if record.verdict == "slower":
        _require_true_mean(f, record)
    if record.verdict == "slower" and lemma.sizes is None:
        # Among many integrands one may look slower by chance, so finer meshes have to agree.
        meshes = suitable_meshes(f, lemma.shift)
        meshes += finer_meshes(f, meshes[-1].shape[0], lemma.shift)
        record = study(f, meshes[: len(record.sizes) + 2], predicted_rate=rate)
    if record.verdict == "slower":
        words = f"This integrand's rate is {measured_in_words(record)}, and the claim is {rate:g}."
        return Trial(f, record, Flaw(words))
    if math.isinf(rate):  # No single constant belongs to it.
        return Trial(f, record)
    due = not lemma.logarithm and _logarithm_is_due(record)
    if due and (found := _against_logarithm(f, record)):
        return found
    return _against_prefactor(lemma, f, record) if with_prefactor else Trial(f, record)


def _require_true_mean(f: Member, record: Convergence) -> None:
    """Errors against a wrong mean come to a standstill, which would refute any claim."""
    alone = replace(record, exact=None)
    if record.exact is None or not (alone.admitted[0] > 0 or at_rest(alone)):
        return
    change = abs(record.values[-1] - record.values[-2])
    if abs(alone.limit.value - record.exact) > 30 * alone.limit.error + 0.1 * change:
        raise InputError(
            f"The claim cannot be tested: {f} declares the mean {record.exact}, but the rule "
            f"converges to {alone.limit.interval}. Correct `exact`, or leave it out."
        )


def _logarithm_is_due(record: Convergence) -> bool:
    """A record calls m^-p log m `sharp` at the rate p, if theory has that power twice."""
    twice = sum(math.isclose(p, record.predicted_rate) for p in record.powers or ()) > 1
    return twice and record.verdict == "sharp"


def _against_logarithm(f: Member, record: Convergence) -> Trial | None:
    """Fit limit + m^-rate (a + b log m) to three meshes at a time. None if b dies out."""
    sizes, rate = np.array(record.sizes[-5:], dtype=float), record.predicted_rate
    decay, values = (sizes / sizes[-1]) ** -rate, np.array(record.values[-5:])
    columns = np.stack([decay**0, decay, decay * np.log(sizes / sizes[-1])], axis=1)
    windows = [slice(n, n + 3) for n in range(len(sizes) - 2)]
    fits = np.array([np.linalg.solve(columns[rows], values[rows]) for rows in windows])
    (limit, a, b), earlier = fits[-1], fits[:-1, 2]
    if abs(b) < max(1e3 * record.noise_level, 1e-3 * abs(a), *(abs(earlier[:1]) / 2)):
        return None
    if len(earlier) < 2 or abs(earlier - b).max() > abs(b) / 4:
        return Trial(f, record, doubtful=True)
    words = f"This integrand's error is like m^-{rate:g} log m, and the claim has no logarithm."
    assertion = (
        f"limit = {limit.item()!r}\n"
        f"c = [(x - limit) * m**{rate:.12g} for x, m in zip(record.values, record.sizes)]\n"
        'assert abs(c[-1] - c[-2]) < abs(c[-3] - c[-4]) / 4, f"the constant grows: {c}"'
    )
    return Trial(f, record, Flaw(words, assertion))


def _against_prefactor(lemma: Lemma, f: Member, record: Convergence) -> Trial:
    size = lemma.prefactor(f)
    if not 0 < size < math.inf:
        raise InputError(
            f"The claim cannot be tested: its prefactor is {size} for {f}. It must be positive "
            "and finite; if it holds H, that integrand lacks the order that it declares."
        )
    sizes = np.array(record.sizes, dtype=float)
    bounds: Reals = size * sizes**-record.predicted_rate * np.log(sizes) ** lemma.logarithm
    # Only the part of an error that is certain may count against a constant.
    doubt = 4 * (record.noise_level + (record.limit.error if record.exact is None else 0.0))
    ratios = np.maximum(abs(record.errors) - doubt, 0) / bounds
    worst, constant = int(ratios.argmax()), float(ratios.max())
    if lemma.constant is None or constant <= lemma.constant:
        return Trial(f, record, constant=constant)
    words = f"This integrand needs C = {constant:.3g}, and the claim is {lemma.constant:g}."
    assertion = f"assert abs(record.errors[{worst}]) <= {lemma.constant * bounds[worst]:.6g}"
    return Trial(f, record, Flaw(words, assertion), constant)
