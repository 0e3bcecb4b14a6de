"""Fig. 9: RPA with the head and wings put back at q = 0."""

from functools import partial

from paper_figs.frame import Check, Checks, Data
from paper_figs.kinds.comparison import FAR, draw_panels, finest_errors
from paper_figs.kinds.solids import DZVP, QUICK_H2, SOLIDS, SZV
from paper_figs.kinds.staggered import PAIR, energies

CLAIM = "Head and wings do not significantly improve the standard mesh."
DIFFERENCES = f"""{SOLIDS} The limit q → 0 along b1 replaces q = 0.001 b1. The quick size has the
first panel alone."""

compute = partial(
    energies,
    method="rpa",
    quick=QUICK_H2[2:],
    paper=[panels[2] for basis in (SZV, DZVP) for panels in basis.values()],
    schemes=(*PAIR, "head and wings"),
    parts=("",),
)
draw = partial(draw_panels, columns=len(SZV))


def check(data: Data) -> Checks:
    for title, panel in data.by("panel").items():
        (corrected, standard), evidence = finest_errors(panel, "head and wings", "standard")
        statement = f"{title}: head and wings gain less than a factor {FAR} on standard"
        yield Check.across(statement, FAR * corrected > standard, evidence)
