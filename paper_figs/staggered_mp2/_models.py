"""The model calculations that several figures show."""

import chem
from paper_figs.curves.staggered import PAIR, Sizes, study, system_of
from paper_figs.frame.data import Row, Size, stage

MODELS = ("model-isotropic", "model-anisotropic")
BOX = "The models have 16³ plane waves here, and 14³ in the paper."

_QUICK: Sizes = {"z": (4, 6, 8, 12), "yz": (3, 4, 5, 6), "xyz": (2, 3, 4)}
_PAPER: Sizes = {"z": (4, 6, 8, 12, 16, 20), "yz": (3, 4, 5, 6, 8, 10, 12), "xyz": range(3, 9)}


def mp2_rows(name: str, size: Size, *axes: str) -> list[Row]:
    sizes = _PAPER if size == "paper" else _QUICK
    return study(name, "mp2", {a: sizes[a] for a in axes or sizes}, (*PAIR, "structure factor"))


def profile(name: str, mesh: tuple[int, int, int], staggered: bool) -> list[Row]:
    """h(q) at each transfer, in order of q."""

    def rows() -> list[Row]:
        result = chem.structure_factor(system_of(name), mesh, staggered=staggered)
        points = sorted(zip(result.q.tolist(), result.h.tolist(), strict=True))
        return [{"qx": q[0], "qy": q[1], "qz": q[2], "h": h} for q, h in points]

    return stage({"h": system_of(name).fingerprint, "mesh": mesh, "staggered": staggered}, rows)
