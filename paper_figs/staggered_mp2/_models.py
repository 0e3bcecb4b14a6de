"""The models' meshes, and their profiles h(q)."""

import chem
from paper_figs.frame import Row, stage
from paper_figs.kinds.staggered import system_of

MODELS = ("model-isotropic", "model-anisotropic")
SIZES = {"z": (4, 6, 8, 12, 16, 20), "yz": (3, 4, 5, 6, 8, 10, 12), "xyz": (3, 4, 5, 6, 7, 8)}


def profile(name: str, mesh: tuple[int, int, int], staggered: bool) -> list[Row]:
    """h(q) at each transfer, in order of q."""

    def rows() -> list[Row]:
        result = chem.structure_factor(system_of(name), mesh, staggered=staggered)
        points = sorted(zip(result.q.tolist(), result.h.tolist(), strict=True))
        return [{"qx": q[0], "qy": q[1], "qz": q[2], "h": h} for q, h in points]

    return stage({"h": system_of(name).fingerprint, "mesh": mesh, "staggered": staggered}, rows)
