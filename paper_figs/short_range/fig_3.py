"""Fig. 3: error of the screened two-centre sums."""

from collections.abc import Iterator

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.short_range._cases import CRYSTALS, OMEGAS, PREFACTOR, STAND_IN, sum_errors
from paper_figs.short_range._errors import draw_errors, keeps_precision, misses_precision

CLAIM = "Only Olvl keeps the error within ten times the precision, for every crystal and ω."
DIFFERENCES = f"cc-pVDZ only. The reference is a screened sum at 1e-12. {STAND_IN} {PREFACTOR}"


def compute(size: Size) -> Data:
    names, omegas = (CRYSTALS[:2], (1.0, 0.5)) if size == "quick" else (CRYSTALS, OMEGAS)
    return Data(sum_errors(2, dict.fromkeys(names, omegas)), {"basis": "cc-pVDZ"})


def check(data: Data) -> Iterator[Check]:
    yield keeps_precision(data, "Olvl")
    for estimator in ("O0v0", "O0vl", "Olv0"):
        yield misses_precision(data, estimator)


draw = draw_errors
