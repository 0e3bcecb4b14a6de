"""The figures of MP2 energies against the mesh."""

from paper_figs.frame import PaperFigure
from paper_figs.kinds.comparison import (
    ALONG_Z,
    H2_ALONE,
    PAPER_DZVP,
    PAPER_H2,
    PAPER_SOLID,
    QUICK_H2,
    QUICK_SOLID,
    SMALLER,
    comparison,
)
from paper_figs.kinds.staggered import Cases, Sizes
from paper_figs.staggered_mp2._models import BOX, MODELS

_QUICK: Sizes = {"z": (4, 6, 8, 12), "yz": (3, 4, 5, 6), "xyz": (2, 3, 4)}
_PAPER: Sizes = {"z": (4, 6, 8, 12, 16, 20), "yz": (3, 4, 5, 6, 8, 10, 12), "xyz": range(3, 9)}
_BOTH_PARTS = "The staggered mesh improves the direct part and the exchange part alike."


def _along(sizes: Sizes, *axes: str) -> Sizes:
    return {name: sizes[name] for name in axes}


def _three_models(sizes: Sizes) -> Cases:
    return {"model-anisotropic": _along(sizes, "z", "yz"), "model-isotropic": _along(sizes, "xyz")}


def _solid(number: int, preset: str, name: str) -> PaperFigure:
    title = f"Fig. {number}: MP2 of {name} by the standard and the staggered mesh"
    claim = "The staggered mesh is better in quasi-1D, in quasi-2D and in 3D."
    return comparison(title, claim, SMALLER, "mp2", {preset: QUICK_SOLID}, {preset: PAPER_SOLID})


fig_5 = comparison(
    "Fig. 5: MP2 of the models by the standard mesh, the staggered mesh and interpolation",
    """The staggered mesh has the smallest error, by far in quasi-1D and for the isotropic model.
    It also beats interpolation of the structure factor.""",
    f"{BOX} In 3D the interpolation is 10 times finer, not 50.",
    "mp2",
    quick=dict.fromkeys(MODELS, _QUICK),
    paper=dict.fromkeys(MODELS, _PAPER),
    against=("standard", "structure factor"),
    far="quasi-1D|^isotropic",
)
fig_6 = comparison(
    "Fig. 6: MP2 of H2 by the standard and the staggered mesh",
    "The staggered mesh is far better in quasi-1D. In quasi-2D and 3D the two are alike.",
    ALONG_Z,
    "mp2",
    quick={"h2": QUICK_H2},
    paper={"h2": PAPER_H2},
    far="quasi-1D",
    alike="quasi-2D|3D",
)
fig_7 = _solid(7, "lih", "LiH")
fig_8 = _solid(8, "si", "silicon")
fig_9 = _solid(9, "diamond", "diamond")
fig_11 = comparison(
    "Fig. 11: the direct and exchange parts of the models' MP2 energies",
    _BOTH_PARTS,
    BOX,
    "mp2",
    quick=_three_models(_QUICK),
    paper=_three_models(_PAPER),
    also=("structure factor",),
    by_part=True,
)
fig_12 = comparison(
    "Fig. 12: the direct and exchange parts of MP2 for H2, silicon and diamond",
    _BOTH_PARTS,
    f"{ALONG_Z} The quick size has H2 in all panels.",
    "mp2",
    quick={"h2": QUICK_H2},
    paper={
        "h2": _along(PAPER_H2, "z"),
        "si": _along(PAPER_SOLID, "yz"),
        "diamond": _along(PAPER_SOLID, "xyz"),
    },
    by_part=True,
)
fig_13 = comparison(
    "Fig. 13: MP2 with the gth-dzvp basis",
    "With the larger basis too, the staggered mesh is better.",
    H2_ALONE,
    "mp2",
    quick={"h2 gth-dzvp": QUICK_SOLID},
    paper={f"{name} gth-dzvp": PAPER_DZVP for name in ("h2", "lih", "si")},
    columns=2,
)
