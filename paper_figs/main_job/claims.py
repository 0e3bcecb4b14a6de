"""The claims of the main job. Each predicted rate comes from the library, not from here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import chem
import quadsing as qs
from paper_figs.frame.checks import Check, rate_check, rival_of
from quadsing.display import Table
from quadsing.lemmas.catalogue import LEMMAS
from quadsing.lemmas.checks import standard_checks

EXCHANGE_SIZES = (4, 6, 8, 10, 16)
TERM_SIZES = (6, 8, 10, 12, 16)
H2_SIZES = (2, 3, 4, 5)


@dataclass(frozen=True)
class Claim:
    """That `record` shows its predicted rate; or, given a `rival` rate, tells the two apart.

    Claims of one `subject` share a picture, in which the record's label names the curve.
    """

    subject: str
    record: qs.Convergence
    rival: float | None = None

    @property
    def statement(self) -> str:
        return ", ".join(filter(None, [self.subject, self.record.label]))

    @property
    def check(self) -> Check:
        return rate_check(self.statement, self.record, self.rival)

    def to_dict(self) -> dict[str, Any]:
        own = {"claim": self.statement, "rival_rate": self.rival, "holds": self.check.holds}
        return own | self.record.to_dict()


def lemma_claims() -> Iterator[Claim]:
    for check in standard_checks():
        subject = f"Lemma {check.lemma}, d = {check.dim}"
        case = check.record.label.removeprefix(subject).lstrip(", ")
        yield Claim(subject, replace(check.record, label=case))


def model_claims() -> Iterator[Claim]:
    model = chem.preset("model-anisotropic")
    for madelung, label in ("none", "uncorrected"), ("both", "Madelung-corrected"):
        record = chem.convergence(model, "exchange", EXCHANGE_SIZES, madelung=madelung)
        yield _against_rival("Model exchange energy", label, record)
    for name in "<KL|IJ> t_KL^AB", "<AK|IC> t_KJ^BC":
        record = qs.convergence(chem.term(model, name), TERM_SIZES)
        yield _against_rival("Model CCD term", name, record)


def h2_claims() -> Iterator[Claim]:
    h2 = chem.preset("h2")
    for madelung in "orbitals", "both":
        record = chem.convergence(h2, "ccd(2)", H2_SIZES, madelung=madelung)
        yield _against_rival("H2 CCD(2)", f"madelung {madelung}", record)


def _against_rival(subject: str, label: str, record: qs.Convergence) -> Claim:
    return Claim(subject, replace(record, label=label), rival_of(record.predicted_rate))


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
        "A crystal with a fixed potential, so that all error is quadrature error. An integrand of "
        "order −2 gives Nk^-1/3; one of order 0, or the Madelung correction, gives Nk^-1.",
        model_claims,
    ),
    Part(
        "H2 through PySCF",
        "Hartree–Fock is solved on each mesh. Correcting the orbital energies alone leaves CCD(2) "
        "an error of Nk^-1/3; correcting the ERIs too leaves Nk^-1.",
        h2_claims,
    ),
)
