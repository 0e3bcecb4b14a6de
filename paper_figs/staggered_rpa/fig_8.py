"""Fig. 8: RPA with the gth-dzvp basis."""

from matplotlib.figure import Figure

from paper_figs.curves.staggered import (
    ALONG_Z,
    NAMES,
    SMALLER,
    Sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.data import Data, Size

CLAIM = "With the larger basis too, the staggered mesh is better."
DIFFERENCES = f"""{SMALLER} {ALONG_Z} 3D meshes are left out; Fig. 9 has them for H2 and Si. The
quick size has H2 alone."""

_QUICK: Sizes = {"z": (2, 3, 4)}
_PAPER: Sizes = {"z": (2, 4, 6, 8), "yz": (2, 3, 4)}


def compute(size: Size) -> Data:
    names, sizes = (list(NAMES), _PAPER) if size == "paper" else (["h2"], _QUICK)
    return Data([row for name in names for row in study(name, "rpa", sizes, basis="gth-dzvp")])


check = staggered_is_closer


def draw(data: Data) -> Figure:
    return draw_panels(data, columns=2)
