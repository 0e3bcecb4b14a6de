"""The figures of RPA and RPA-SOSEX energies against the mesh."""

from paper_figs.kinds.comparison import comparison
from paper_figs.kinds.solids import ALONG_Z, DZVP, NO_DIAMOND, QUICK_H2, SOLIDS, SZV, cheaper

_H2_ALONE = f"{SOLIDS} {ALONG_Z} The quick size has H2 alone."
_SZV = [panel for panels in SZV.values() for panel in panels]

fig_3 = comparison(
    "Fig. 3: RPA by the adiabatic connection, on standard and staggered meshes",
    "The staggered mesh is better, and by far in quasi-1D and for silicon and diamond.",
    _H2_ALONE,
    "rpa",
    quick=QUICK_H2,
    paper=_SZV,
    far="quasi-1D|^Si|^diamond",
)
fig_4 = comparison(
    "Fig. 4: RPA-SOSEX by direct-ring CCD, on standard and staggered meshes",
    "The staggered mesh reduces the error of RPA-SOSEX as it does that of RPA.",
    _H2_ALONE,
    "rpa-sosex",
    quick=QUICK_H2,
    paper=[cheaper(panel)._replace(reference=()) for panel in _SZV],
)
fig_8 = comparison(
    "Fig. 8: RPA with the gth-dzvp basis",
    "With the larger basis too, the staggered mesh is better.",
    f"{SOLIDS} {ALONG_Z} {NO_DIAMOND} The quick size has the first panel alone.",
    "rpa",
    quick=[DZVP["h2"][0]._replace(sizes=(2, 3, 4))],
    paper=[panel for panels in DZVP.values() for panel in panels],
)
