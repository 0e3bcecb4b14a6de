"""Fig. 4: h(q) at the corner of the zone, against the mesh."""

from functools import partial

import numpy as np

from chem.limits.sweep import Sweep
from chem.methods.channels import all_channels
from chem.methods.mp2 import by_transfer
from chem.methods.options import Options
from chem.methods.reference import Reference
from paper_figs.frame import Data, Figure, Row, Size, stage
from paper_figs.kinds.comparison import draw_panels, staggered_is_closer
from paper_figs.kinds.staggered import SCHEMES, Panel, rows_with_limit, sweep_of
from paper_figs.staggered_mp2._models import MODELS

CLAIM = "At q ≠ 0 the staggered mesh estimates h(q) far better, whatever the dimension or symmetry."
DIFFERENCES = """The limit is ours, extrapolated from the standard curve, and for the anisotropic
model in 3D from zeta-corrected values too. The fit is to the three finest standard meshes."""


def compute(size: Size) -> Data:
    largest = {"z": 20, "yz": 12, "xyz": 8} if size == "paper" else {"z": 10, "yz": 8}
    rows = []
    for name in MODELS:
        for axes, top in largest.items():
            # The corner is a transfer of even standard meshes and of odd staggered ones.
            sizes = {"standard": range(4, top + 1, 2), "staggered": range(3, top + 1, 2)}
            if (name, axes) == ("model-anisotropic", "xyz"):
                sizes["reference"] = sizes["standard"]
            for scheme, counts in sizes.items():
                panel, options = Panel(name, axes, counts), Options("mp2", **SCHEMES[scheme])
                sweep = sweep_of(panel, scheme)
                curve = rows_with_limit(sweep, options, {m: _h(sweep, options, m) for m in counts})
                rows += [row | {"panel": panel.title, "scheme": scheme} for row in curve]
    return Data(rows)


def _h(sweep: Sweep, options: Options, m: int) -> float:
    """Every symmetry keeps the corner, so one k_i of each star is enough."""
    holes, particles = sweep.meshes(options, m)

    def rows() -> list[Row]:
        reference = Reference.on(sweep.system, holes, particles, options.treatment)
        channels, stars = all_channels(reference), holes.orbits(reference.symmetries)
        corner = reference.transfers.nodes_at((np.array(holes.shape) > 1) / 2)
        return [{"h": float(by_transfer(reference, channels, channels, stars)[:, corner].sum())}]

    key = {"h at the corner": sweep.system.fingerprint, "meshes": [holes, particles]}
    return float(stage(key | {"options": str(options)}, rows)[0]["h"])


check = partial(staggered_is_closer, far=".")


def draw(data: Data) -> Figure:
    return draw_panels(data, len(data.by("panel")) // 2, "$h(q)$ (Ha)")
