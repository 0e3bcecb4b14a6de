"""The figures of MP2 energies against the mesh."""

from paper_figs.frame import PaperFigure
from paper_figs.kinds.comparison import comparison
from paper_figs.kinds.solids import ALONG_Z, DZVP, MESHES, QUICK_H2, SOLIDS, SZV
from paper_figs.kinds.staggered import Panel
from paper_figs.staggered_mp2._models import MODELS, SIZES

_QUICK = {"z": (4, 6, 8, 12), "yz": (3, 4, 5, 6), "xyz": (2, 3, 4)}
_THREE = [("model-anisotropic", "z"), ("model-anisotropic", "yz"), ("model-isotropic", "xyz")]
_BOTH_PARTS = "The staggered mesh improves the direct part and the exchange part alike."
_COARSER = f"{MESHES} In 3D the interpolation is 10 times finer than the mesh, not 50."


def _solid(number: int, preset: str, name: str) -> PaperFigure:
    title = f"Fig. {number}: MP2 of {name} by the standard and the staggered mesh"
    claim = "The staggered mesh is better in quasi-1D, and far better in quasi-2D and in 3D."
    quick = [Panel(preset, "z", (2, 3, 4))]
    return comparison(title, claim, SOLIDS, "mp2", quick, SZV[preset], far="quasi-2D|3D")


fig_5 = comparison(
    "Fig. 5: MP2 of the models by the standard mesh, the staggered mesh and interpolation",
    """The staggered mesh has the smallest error, by far in quasi-1D and for the isotropic model.
    It also beats interpolation of the structure factor.""",
    _COARSER,
    "mp2",
    quick=[Panel(name, axes, _QUICK[axes]) for name in MODELS for axes in _QUICK],
    paper=[Panel(name, axes, SIZES[axes]) for name in MODELS for axes in SIZES],
    against=("standard", "structure factor"),
    far="quasi-1D|^isotropic",
)
fig_6 = comparison(
    "Fig. 6: MP2 of H2 by the standard and the staggered mesh",
    "The staggered mesh is far better in quasi-1D. In quasi-2D and 3D the two are alike.",
    f"{MESHES} {ALONG_Z}",
    "mp2",
    quick=QUICK_H2,
    paper=SZV["h2"],
    far="quasi-1D",
    alike="quasi-2D|3D",
)
fig_7 = _solid(7, "lih", "LiH")
fig_8 = _solid(8, "si", "silicon")
fig_9 = _solid(9, "diamond", "diamond")
fig_11 = comparison(
    "Fig. 11: the direct and exchange parts of the models' MP2 energies",
    _BOTH_PARTS,
    _COARSER,
    "mp2",
    quick=[Panel(name, axes, _QUICK[axes]) for name, axes in _THREE],
    paper=[Panel(name, axes, SIZES[axes]) for name, axes in _THREE],
    also=("structure factor",),
    by_part=True,
)
fig_12 = comparison(
    "Fig. 12: the direct and exchange parts of MP2 for H2, silicon and diamond",
    _BOTH_PARTS,
    f"""{SOLIDS} Here diamond's are to 1e-5 Ha, since its exchange part errs so little. {ALONG_Z}
    The quick size has the first panel alone.""",
    "mp2",
    quick=QUICK_H2[:1],
    paper=[SZV["h2"][0], SZV["si"][1], SZV["diamond"][2]._replace(tolerance=1e-5)],
    by_part=True,
)
fig_13 = comparison(
    "Fig. 13: MP2 with the gth-dzvp basis",
    "With the larger basis too, the staggered mesh is better.",
    f"{SOLIDS} {ALONG_Z} The quick size has the first panel alone.",
    "mp2",
    quick=[Panel("h2-z", "z", (2, 3, 4), basis="gth-dzvp")],
    paper=[DZVP[name][dim] for dim in (0, 1) for name in ("h2", "lih", "si")],
)
