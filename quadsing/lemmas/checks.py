"""Measuring the lemmas' rates on their test integrands."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from quadsing.lemmas.catalogue import LEMMAS, Lemma, lemma
from quadsing.rates.record import Convergence
from quadsing.rates.study import study, suitable_meshes
from quadsing.runtime.progress import track


@dataclass(frozen=True)
class LemmaCheck:
    """One measurement of one statement.

    Attributes:
        claim: `sharp`: the rate is attained. `bound`: the error decays at least that fast.
            `broken`: a hypothesis was dropped, and the error must decay more slowly.
        constant: For a check of a prefactor, the largest C seen.
    """

    lemma: str
    dim: int
    record: Convergence
    claim: Literal["sharp", "bound", "broken"] = "sharp"
    constant: float | None = None

    @property
    def holds(self) -> bool:
        verdicts = {"sharp": ["sharp"], "bound": ["sharp", "faster"], "broken": ["slower"]}
        return self.record.verdict in verdicts[self.claim]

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
    cases = [(one, d, order) for one in lemmas for d in dims for order in _orders(one, d)]
    return [check_rate(*case) for case in track(cases, "Lemmas")]


def check_rate(statement: Lemma, dim: int, order: Any = None) -> LemmaCheck:
    f = statement.integrand(dim, order)
    record = study(f, suitable_meshes(f), predicted_rate=statement.rate(dim, order))
    return LemmaCheck(statement.name, dim, record)


def _orders(statement: Lemma, d: int) -> Iterator[Any]:
    """The lowest order that the lemma allows, and a milder one."""
    yield None
    milder = {"14": 0.5, "16": -0.5 * (d - 1), "18": (1.5, 0.5), "20": (1.0, -0.5 * (d - 1))}
    if statement.name in milder and milder[statement.name] != 0:
        yield milder[statement.name]
