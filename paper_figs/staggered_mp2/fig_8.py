"""Fig. 8: MP2 of silicon by the standard and the staggered mesh."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from paper_figs.curves.staggered import (
    SMALLER,
    crystal_sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size

CLAIM = "The staggered mesh is better in quasi-1D, in quasi-2D and in 3D."
DIFFERENCES = SMALLER


def compute(size: Size) -> Data:
    return Data(study("si", "mp2", crystal_sizes("si", size)))


def check(data: Data) -> Iterator[Check]:
    return staggered_is_closer(data)


def draw(data: Data) -> Figure:
    return draw_panels(data)
