"""Fig. 8: MP2 of silicon by the standard and the staggered mesh."""

from paper_figs.curves.staggered import (
    SMALLER,
    crystal_sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.data import Data, Size

CLAIM = "The staggered mesh is better in quasi-1D, in quasi-2D and in 3D."
DIFFERENCES = SMALLER


def compute(size: Size) -> Data:
    return Data(study("si", "mp2", crystal_sizes("si", size)))


check = staggered_is_closer
draw = draw_panels
