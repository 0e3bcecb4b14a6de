"""Fig. 5: MP2 of the models by the standard mesh, the staggered mesh and interpolation."""

from collections.abc import Iterator

from paper_figs.curves.staggered import draw_panels, staggered_is_closer
from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.staggered_mp2._models import BOX, MODELS, mp2_rows

CLAIM = """The staggered mesh has the smallest error, by far in quasi-1D and for the isotropic
model. It also beats interpolation of the structure factor."""
DIFFERENCES = f"{BOX} In 3D the interpolation is 10 times finer, not 50."


def compute(size: Size) -> Data:
    return Data([row for name in MODELS for row in mp2_rows(name, size)])


def check(data: Data) -> Iterator[Check]:
    yield from staggered_is_closer(data)
    yield from staggered_is_closer(data, than="structure factor")


draw = draw_panels
