"""The claims of the main job. Each predicted rate and constant comes from the library."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import chem
import quadsing as qs
from paper_figs.frame.checks import Check, constant_check, overall, rate_check
from paper_figs.kinds.rates import crystal_records
from quadsing.display import Table
from quadsing.lemmas.catalogue import LEMMAS
from quadsing.lemmas.checks import standard_checks

EXCHANGE_SIZES = (3, 4, 5, 6, 7)
CCD_SIZES = (3, 4, 5)


@dataclass(frozen=True)
class Claim:
    """That `record` is sharp, and has its predicted constant if it has a series.

    Claims of one `subject` share a picture, in which the record's label names the curve. A
    crystal's `rival` rate is the other of the two scalings.
    """

    subject: str
    record: qs.Convergence
    rival: float | None = None

    @property
    def statement(self) -> str:
        return ", ".join(filter(None, [self.subject, self.record.label]))

    @property
    def checks(self) -> list[Check]:
        kinds = (rate_check, constant_check) if self.record.series else (rate_check,)
        return [kind(self.statement, self.record) for kind in kinds]

    @property
    def outcome(self) -> str:
        return overall(self.checks)

    def to_dict(self) -> dict[str, Any]:
        holds = {"holds": True, "contradicted": False}.get(self.outcome)
        own = {"claim": self.statement, "rival_rate": self.rival, "holds": holds}
        return own | {"checks": self.checks} | self.record.to_dict()


def lemma_claims() -> Iterator[Claim]:
    records = [(check.lemma, check.record) for check in standard_checks()]
    # The order of the amplitude, which gives Nk^-1.
    records.append(("14", qs.convergence(LEMMAS["14"].integrand(3, order=0))))
    for name, record in sorted(records, key=lambda each: (each[0], each[1].dim)):
        subject = f"Lemma {name}, d = {record.dim}"
        yield Claim(subject, replace(record, label=record.label.removeprefix(subject).lstrip(", ")))


def model_claims() -> Iterator[Claim]:
    yield from _scalings("Model exchange energy", "model-anisotropic", "exchange", EXCHANGE_SIZES)
    yield from _scalings("Model CCD(2)", "model-anisotropic", "ccd(2)", CCD_SIZES)


def h2_claims() -> Iterator[Claim]:
    return _scalings("H2 CCD(2)", "h2", "ccd(2)", CCD_SIZES, "orbitals")


def _scalings(
    subject: str, preset: str, method: str, sizes: tuple[int, ...], short: str = "none"
) -> Iterator[Claim]:
    records = crystal_records(chem.preset(preset), method, sizes, (short, "both"))
    for (madelung, record), rival in zip(records.items(), (3, 1), strict=True):
        yield Claim(subject, replace(record, label=f"madelung {madelung}"), rival)


@dataclass(frozen=True)
class Part:
    title: str
    introduction: str
    claims: Callable[[], Iterator[Claim]]
    tables: tuple[Table, ...] = ()


_STATEMENTS = Table(
    ("lemma", "if", "then the error is at most"),
    tuple((lemma.name, "; ".join(lemma.hypotheses), lemma.bound) for lemma in LEMMAS.values()),
)

PARTS = (
    Part(
        "The five lemmas",
        "The trapezoidal rule on integrands whose integrals are known, for Lemmas 12 to 20 of Xing "
        "and Lin, Finite-size effects in periodic coupled cluster calculations. An algebraic rate "
        "is held from both sides, within 0.15.",
        lemma_claims,
        (_STATEMENTS,),
    ),
    Part(
        "The Gaussian model",
        "A crystal with a fixed potential, so that all error is quadrature error. Without the "
        "Madelung constant an integrand of order −2 gives Nk^-1/3; with it, Nk^-1 remains.",
        model_claims,
    ),
    Part(
        "H2 through PySCF",
        "Hartree–Fock is solved on each mesh. Correcting the orbital energies alone leaves CCD(2) "
        "an error of Nk^-1/3; correcting the ERIs too leaves Nk^-1.",
        h2_claims,
    ),
)
