"""Measuring the lemmas' rates on their test integrands."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

from quadsing.lemmas.catalogue import LEMMAS, lemma
from quadsing.lemmas.study import refine
from quadsing.lemmas.witnesses import Witnessed
from quadsing.rates.record import Convergence
from quadsing.runtime.progress import track

Claim: TypeAlias = Literal["sharp", "bound", "broken"]

_CONFIRMING: dict[Claim, tuple[str, ...]] = {
    "sharp": ("sharp",),
    "bound": ("sharp", "faster"),
    "broken": ("slower",),
}


@dataclass(frozen=True)
class LemmaCheck:
    """One measurement of one statement.

    Attributes:
        claim: `sharp`: the rate is attained. `bound`: the error decays at least that fast.
            `broken`: a hypothesis was dropped, and the error must decay more slowly. Data that
            leave the rate unresolved confirm none of these.
        constant: For a check of a prefactor, the largest C seen.
    """

    lemma: str
    dim: int
    record: Convergence
    claim: Claim = "sharp"
    constant: float | None = None

    @property
    def holds(self) -> bool:
        return self.record.verdict in _CONFIRMING[self.claim]

    def overclaimed(self, by: float) -> "LemmaCheck":
        """The same data against a higher rate, which a sound check must reject."""
        return replace(
            self, record=replace(self.record, predicted_rate=self.record.predicted_rate + by)
        )

    def to_dict(self) -> dict[str, Any]:
        own = {"lemma": self.lemma, "dim": self.dim, "claim": self.claim, "holds": self.holds}
        return own | {"constant": self.constant} | self.record.to_dict()


def standard_checks(
    names: Iterable[str] | None = None, dims: Sequence[int] = (1, 2, 3)
) -> list[LemmaCheck]:
    """Hold each lemma's rate from both sides, at whole and fractional orders in each dimension."""
    lemmas = LEMMAS.values() if names is None else map(lemma, names)
    cases = [(one, d) for one in lemmas for d in dims]
    return [check for case in track(cases, "Lemmas") for check in rate_checks(*case)]


def rate_checks(statement: Witnessed, d: int) -> Iterator[LemmaCheck]:
    for order in standard_orders(statement, d):
        f = statement.integrand(d, order)
        record = refine(f, statement.rate(f))
        yield LemmaCheck(statement.name, d, record)


def standard_orders(statement: Witnessed, d: int) -> list[Any]:
    """The default order 1 − d, and fractional ones."""
    others = {"14": 0.5, "16": -0.5, "18": (1.5, 0.5), "20": (0.75, max(-0.5, 1 - d))}
    return [None, others[statement.name]] if statement.name in others else [None]
