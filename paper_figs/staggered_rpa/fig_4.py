"""Fig. 4: RPA-SOSEX by direct-ring CCD, on standard and staggered meshes."""

from paper_figs.curves.staggered import (
    ALONG_Z,
    NAMES,
    QUICK_H2,
    SMALLER,
    Sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.data import Data, Size

CLAIM = "The staggered mesh reduces the error of RPA-SOSEX as it does that of RPA."
DIFFERENCES = f"{SMALLER} {ALONG_Z} The quick size has H2 alone."

_PAPER: Sizes = {"z": (2, 4, 6, 8, 12), "yz": (2, 3, 4, 5), "xyz": (2, 3, 4)}


def compute(size: Size) -> Data:
    if size == "quick":
        return Data(study("h2", "rpa-sosex", QUICK_H2))
    return Data([row for name in NAMES for row in study(name, "rpa-sosex", _PAPER)])


check = staggered_is_closer
draw = draw_panels
