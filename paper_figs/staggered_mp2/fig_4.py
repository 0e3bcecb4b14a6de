"""Fig. 4: h(q) at the corner of the zone, against the mesh."""

from functools import partial

import quadsing as qs
from paper_figs.frame import Data, Figure, Size, rows_of
from paper_figs.kinds.comparison import draw_panels, staggered_is_closer
from paper_figs.kinds.staggered import DIMENSIONS, PAIR
from paper_figs.staggered_mp2._models import BOX, MODELS, profile

CLAIM = "At q ≠ 0 the staggered mesh estimates h(q) far better, whatever the dimension or symmetry."
DIFFERENCES = BOX


def compute(size: Size) -> Data:
    largest = {"z": 20, "yz": 12, "xyz": 8} if size == "paper" else {"z": 10, "yz": 8}
    rows = []
    for name in MODELS:
        for axes, top in largest.items():
            # The corner is a transfer of even standard meshes and of odd staggered ones.
            for scheme, first in zip(PAIR, (4, 3), strict=True):
                sizes, dim = range(first, top + 1, 2), len(axes)
                meshes = [(m if dim > 2 else 1, m if dim > 1 else 1, m) for m in sizes]
                values = [profile(name, mesh, scheme == "staggered")[0]["h"] for mesh in meshes]
                record = qs.Convergence.from_values(sizes, values, dim, None, dim, (dim, dim + 2))
                title = f"{name.removeprefix('model-')}, {DIMENSIONS[axes]}"
                rows += rows_of(record, panel=title, scheme=scheme)
    return Data(rows)


check = partial(staggered_is_closer, far=".")


def draw(data: Data) -> Figure:
    return draw_panels(data, len(data.by("panel")) // 2, "$h(q)$ (Ha)")
