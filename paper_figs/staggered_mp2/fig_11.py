"""Fig. 11: the direct and exchange parts of the models' MP2 energies."""

from paper_figs.curves.staggered import by_part, draw_panels, staggered_is_closer
from paper_figs.frame.data import Data, Size
from paper_figs.staggered_mp2._models import BOX, mp2_rows

CLAIM = "The staggered mesh improves the direct part and the exchange part alike."
DIFFERENCES = BOX


def compute(size: Size) -> Data:
    cases = [("model-anisotropic", "z"), ("model-anisotropic", "yz"), ("model-isotropic", "xyz")]
    return Data(by_part([row for name, axes in cases for row in mp2_rows(name, size, axes)]))


check = staggered_is_closer
draw = draw_panels
