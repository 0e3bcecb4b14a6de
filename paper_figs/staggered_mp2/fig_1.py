"""Fig. 1: the staggered meshes of a quasi-2D system."""

import numpy as np

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.kinds.staggered import system_of
from quadsing.lattices.mesh import wrap
from quadsing.plots.style import panels, series

CLAIM = "Occupied and virtual orbitals lie half a step apart, so no momentum transfer is zero."


def compute(size: Size) -> Data:
    meshes = system_of("model-anisotropic").meshes((1, 6, 6), staggered=True)
    return Data(
        [
            {"orbitals": name, "ky": y, "kz": z}
            for name, mesh in zip(("occupied", "virtual"), meshes, strict=True)
            for _, y, z in wrap(mesh.points).tolist()
        ]
    )


def check(data: Data) -> Checks:
    holes, particles = (np.c_[d["ky"], d["kz"]] for d in data.by("orbitals").values())
    nearest = np.linalg.norm(wrap(holes[:, None] - particles), axis=2).min()
    yield Check("No transfer is zero", bool(nearest > 0.1), f"the shortest is {nearest:.3f}")


def draw(data: Data) -> Figure:
    figure, (ax,) = panels()
    for n, (name, points) in enumerate(data.by("orbitals").items()):
        ax.plot(points["ky"], points["kz"], label=name, **series(n, linestyle=""))
    ax.set(xlabel="$k_y$ (fractional)", ylabel="$k_z$ (fractional)", aspect="equal")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure
