"""The figures of RPA and RPA-SOSEX energies against the mesh."""

from paper_figs.kinds.comparison import (
    H2_ALONE,
    PAPER_DZVP,
    PAPER_H2,
    PAPER_SOLID,
    QUICK_H2,
    QUICK_SOLID,
    SMALLER,
    comparison,
)
from paper_figs.kinds.staggered import NAMES

fig_3 = comparison(
    "Fig. 3: RPA by the adiabatic connection, on standard and staggered meshes",
    "The staggered mesh is better, and by far in quasi-1D and for silicon and diamond.",
    H2_ALONE,
    "rpa",
    quick={"h2": QUICK_H2},
    paper=dict.fromkeys(NAMES, PAPER_SOLID) | {"h2": PAPER_H2},
    far="quasi-1D|^Si|^diamond",
)
fig_4 = comparison(
    "Fig. 4: RPA-SOSEX by direct-ring CCD, on standard and staggered meshes",
    "The staggered mesh reduces the error of RPA-SOSEX as it does that of RPA.",
    H2_ALONE,
    "rpa-sosex",
    quick={"h2": QUICK_H2},
    paper={name: {"z": (2, 4, 6, 8, 12), "yz": (2, 3, 4, 5), "xyz": (2, 3, 4)} for name in NAMES},
)
fig_8 = comparison(
    "Fig. 8: RPA with the gth-dzvp basis",
    "With the larger basis too, the staggered mesh is better.",
    f"{H2_ALONE} 3D meshes are left out; Fig. 9 has them for H2 and Si.",
    "rpa",
    quick={"h2 gth-dzvp": QUICK_SOLID},
    paper={f"{name} gth-dzvp": PAPER_DZVP for name in NAMES},
    columns=2,
)
fig_9 = comparison(
    "Fig. 9: RPA with the head and wings put back at q = 0",
    "Head and wings do not bring the standard mesh up to the staggered one.",
    f"""{SMALLER} With gth-dzvp there are H2 and Si, and at the quick size H2 alone. The limit
    q → 0 along b1 replaces q = 0.001 b1. The paper finds little gain from head and wings. Here they
    overshoot on 2³, but in the cubic solids they have joined the staggered mesh by 4³, as an
    isotropic, and so removable, jump at q = 0 implies. H2 in gth-szv has no dipole along b1, so
    there they change nothing.""",
    "rpa",
    quick={"h2": {"xyz": (2, 3, 4)}},
    paper={name: {"xyz": (2, 3, 4)} for name in (*NAMES, "h2 gth-dzvp", "si gth-dzvp")},
    against=("head and wings",),
)
