"""Fig. 9: RPA with the head and wings put back at q = 0."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from paper_figs.curves.staggered import (
    NAMES,
    PAIR,
    SMALLER,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size

CLAIM = "Head and wings do not bring the standard mesh up to the staggered one."
DIFFERENCES = f"""{SMALLER} With gth-dzvp there are H2 and Si, and at the quick size H2 alone. The
limit q → 0 along b1 replaces q = 0.001 b1. The paper finds little gain from head and wings. Here
they overshoot on 2³, but in the cubic solids they have joined the staggered mesh by 4³, as an
isotropic, and so removable, jump at q = 0 implies. H2 in gth-szv has no dipole along b1, so
there they change nothing."""

_PAPER: dict[str | None, dict[str, tuple[int, ...]]] = {
    None: dict.fromkeys(NAMES, (2, 3, 4)),
    "gth-dzvp": dict.fromkeys(["h2", "si"], (2, 3, 4)),
}


def compute(size: Size) -> Data:
    schemes = (*PAIR, "head and wings")
    cases = _PAPER if size == "paper" else {None: {"h2": (2, 3, 4)}}
    return Data(
        [
            row
            for basis, crystals in cases.items()
            for name, sizes in crystals.items()
            for row in study(name, "rpa", {"xyz": sizes}, schemes, basis)
        ]
    )


def check(data: Data) -> Iterator[Check]:
    return staggered_is_closer(data, than="head and wings")


def draw(data: Data) -> Figure:
    return draw_panels(data, columns=3)
