"""Fig. 12: the direct and exchange parts of MP2 for H2, silicon and diamond."""

from paper_figs.curves.staggered import (
    ALONG_Z,
    SMALLER,
    by_part,
    crystal_sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.data import Data, Size

CLAIM = "The staggered mesh improves the direct part and the exchange part alike."
DIFFERENCES = f"{SMALLER} {ALONG_Z} The quick size has H2 in all panels."


def compute(size: Size) -> Data:
    rows = []
    for name, axes in zip(("h2", "si", "diamond"), ("z", "yz", "xyz"), strict=True):
        crystal = name if size == "paper" else "h2"
        rows += study(crystal, "mp2", {axes: crystal_sizes(crystal, size)[axes]})
    return Data(by_part(rows))


check = staggered_is_closer
draw = draw_panels
