"""The figures of RPA and RPA-SOSEX energies against the mesh."""

from paper_figs.kinds.comparison import comparison
from paper_figs.kinds.solids import ALONG_Z, DZVP, QUICK_H2, SOLIDS, SZV, for_ring_ccd

_CLAIM = """In almost all cases the staggered mesh is better, and by far in quasi-1D and for silicon
and diamond."""
_FAR = "quasi-1D|^Si|^diamond"
_H2_ALONE = f"""{SOLIDS} {ALONG_Z} The standard mesh's rate Nk^-1 is drawn here, and measured on the
models. The quick size has H2 alone."""
_SZV = [panel for panels in SZV.values() for panel in panels]

fig_3 = comparison(
    "Fig. 3: RPA by the adiabatic connection, on standard and staggered meshes",
    _CLAIM,
    _H2_ALONE,
    "rpa",
    quick=QUICK_H2,
    paper=_SZV,
    far=_FAR,
    mostly=True,
)
fig_4 = comparison(
    "Fig. 4: RPA-SOSEX by direct-ring CCD, on standard and staggered meshes",
    _CLAIM,
    _H2_ALONE,
    "rpa-sosex",
    quick=QUICK_H2,
    paper=[for_ring_ccd(panel) for panel in _SZV],
    far=_FAR,
    mostly=True,
)
fig_8 = comparison(
    "Fig. 8: RPA with the gth-dzvp basis",
    "With the larger basis too, the staggered mesh is better.",
    f"{SOLIDS} {ALONG_Z} The quick size has the first panel alone.",
    "rpa",
    quick=[DZVP["h2"][0]._replace(sizes=(2, 3, 4))],
    paper=[panel for panels in DZVP.values() for panel in panels],
)
