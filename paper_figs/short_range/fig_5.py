"""Fig. 5: error of the screened three-centre sums."""

from collections.abc import Iterator

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.short_range._cases import PREFACTOR, STAND_IN, THREE_CENTER_OMEGAS, sum_errors
from paper_figs.short_range._errors import draw_errors, keeps_precision, misses_precision

CLAIM = """In solids ISF misses the precision by orders of magnitude. With the other estimators the
error is typically within ten times the precision."""
DIFFERENCES = f"""cc-pVDZ only; ZnS and urea only at ω = 0.5 and 1, and TiO2 only at ω = 1. The
reference is a screened sum at 1e-12. {STAND_IN} {PREFACTOR}"""


def compute(size: Size) -> Data:
    return Data(sum_errors(3, THREE_CENTER_OMEGAS[size]), {"basis": "cc-pVDZ"})


def check(data: Data) -> Iterator[Check]:
    yield keeps_precision(data, "ME")
    yield misses_precision(data, "ISF")


draw = draw_errors
