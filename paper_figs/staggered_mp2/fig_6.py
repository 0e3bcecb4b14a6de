"""Fig. 6: MP2 of H2 by the standard and the staggered mesh."""

from paper_figs.curves.staggered import (
    ALONG_Z,
    SMALLER,
    crystal_sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.data import Data, Size

CLAIM = "The staggered mesh is far better in quasi-1D. In quasi-2D and 3D the two are alike."
DIFFERENCES = f"{SMALLER} {ALONG_Z}"


def compute(size: Size) -> Data:
    return Data(study("h2", "mp2", crystal_sizes("h2", size)))


check = staggered_is_closer
draw = draw_panels
