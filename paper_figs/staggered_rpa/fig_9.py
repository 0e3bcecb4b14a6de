"""Fig. 9: RPA with the head and wings put back at q = 0."""

from functools import partial

from paper_figs.frame import Check, Checks, Data
from paper_figs.kinds.comparison import FAR, LIMIT, draw_panels, finest_errors
from paper_figs.kinds.solids import DZVP, NO_DIAMOND, QUICK_H2, SOLIDS, SZV, cheaper
from paper_figs.kinds.staggered import PAIR, energies

CLAIM = "Head and wings do not significantly improve the standard mesh."
DISPUTED = True
DIFFERENCES = f"""We find the paper's claim for H2, where the limit at q = 0 depends on the
direction, and on 2³, where head and wings overshoot. In silicon and diamond that limit is the same
from all sides, so head and wings remove the error of order 1/Nk, as its Section 5.2 implies;
by 4³ they gain about a factor ten or more. The limit q → 0 along b1 replaces q = 0.001 b1.
{SOLIDS} {NO_DIAMOND} {LIMIT} The quick size has the first panel alone."""

compute = partial(
    energies,
    method="rpa",
    quick=QUICK_H2[2:],
    paper=[cheaper(panels[2]) for basis in (SZV, DZVP) for panels in basis.values()],
    schemes=(*PAIR, "head and wings"),
    parts=("",),
)
draw = partial(draw_panels, columns=len(SZV))


def check(data: Data) -> Checks:
    for title, panel in data.by("panel").items():
        (corrected, standard), evidence = finest_errors(panel, "head and wings", "standard")
        statement = f"{title}: head and wings gain less than a factor {FAR} on standard"
        yield Check.across(statement, FAR * corrected > standard, evidence)
