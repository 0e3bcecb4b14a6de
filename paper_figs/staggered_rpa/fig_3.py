"""Fig. 3: RPA by the adiabatic connection, on standard and staggered meshes."""

from paper_figs.curves.staggered import (
    ALONG_Z,
    NAMES,
    SMALLER,
    crystal_sizes,
    draw_panels,
    staggered_is_closer,
    study,
)
from paper_figs.frame.data import Data, Size

CLAIM = """The staggered mesh is far better in quasi-1D. In quasi-2D and 3D it gains most for
silicon and diamond."""
DIFFERENCES = f"{SMALLER} {ALONG_Z} The quick size has H2 alone."


def compute(size: Size) -> Data:
    names = NAMES if size == "paper" else ["h2"]
    return Data([row for name in names for row in study(name, "rpa", crystal_sizes(name, size))])


check = staggered_is_closer
draw = draw_panels
