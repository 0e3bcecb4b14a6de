"""Figs. 5 to 7: the ring diagrams, order by order."""

import chem
import quadsing as qs
from paper_figs.frame import Checks, Data, Size, rows_of
from paper_figs.frame.checks import faster_check, rate_check
from paper_figs.kinds.comparison import draw_panels
from paper_figs.kinds.staggered import PAIR, system_of

CLAIM = """On the standard mesh each ring diagram and its exchange diagram err as Nk^-1. In quasi-1D
the staggered mesh removes that error from each."""
DIFFERENCES = """The paper's figures are diagrams. Their energies are shown in their place, for the
anisotropic model in quasi-1D."""


def compute(size: Size) -> Data:
    system, rows = system_of("model-anisotropic"), []
    sizes = (4, 6, 8, 12, 16, 24, 32)  # cheap enough for either size
    for part in ("direct", "exchange"):
        for order in (2, 3, 4):
            for scheme in PAIR:
                terms = [
                    chem.ring_term(system, order, (1, 1, m), scheme != "standard") for m in sizes
                ]
                values = [getattr(term, part) for term in terms]
                noise = system.noise * abs(values[0])
                record = qs.Convergence.from_values(
                    sizes, values, 1, None, 1, (1, 2, 3), noise=noise
                )
                rows += rows_of(record, panel=f"order {order}, {part}", scheme=scheme)
    return Data(rows)


def check(data: Data) -> Checks:
    for title, panel in data.by("panel").items():
        standard, staggered = panel.records("scheme").values()
        yield rate_check(f"{title}, standard", standard)
        yield faster_check(f"{title}, staggered: faster than Nk^-1", staggered, 1)


draw = draw_panels
