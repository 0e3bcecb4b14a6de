"""The crystals of both staggered papers. Their figures share these meshes, and so the fits."""

from paper_figs.kinds.staggered import Panel

_LARGER = "gth-dzvp"

SZV = {
    "h2": (
        Panel("h2-z", "z", (2, 4, 6, 8, 12, 16)),
        Panel("h2-z", "yz", (2, 3, 4, 5, 6, 8)),
        Panel("h2", "xyz", (2, 3, 4, 5)),
    ),
    "lih": (
        Panel("lih", "z", (2, 4, 6, 8, 12, 16, 24)),
        Panel("lih", "yz", (2, 3, 4, 6, 8)),
        Panel("lih", "xyz", (2, 3, 4)),
    ),
    **{
        name: (
            Panel(name, "z", (2, 4, 6, 8, 12)),
            Panel(name, "yz", (2, 3, 4, 5), reference=(3, 4, 5)),
            Panel(name, "xyz", (2, 3, 4), reference=(2, 3, 4)),
        )
        for name in ("si", "diamond")
    },
}
DZVP = {
    "h2": (
        Panel("h2-z", "z", (2, 4, 6, 8), basis=_LARGER),
        Panel("h2-z", "yz", (2, 3, 4, 5), basis=_LARGER),
        Panel("h2", "xyz", (2, 3, 4), basis=_LARGER),
    ),
    **{
        name: (
            Panel(name, "z", (2, 4, 6, 8), basis=_LARGER),
            Panel(name, "yz", (2, 3, 4), basis=_LARGER),
            Panel(name, "xyz", (2, 3), basis=_LARGER),
        )
        for name in ("lih", "si")
    },
}

QUICK_H2 = tuple(each._replace(sizes=each.sizes[:3], reference=()) for each in SZV["h2"])

MESHES = """The paper's text does not list its meshes; ours are on the axes, and may stop short of
them."""
CONSTANTS = """It gives no lattice constants; ours are 4.0834 Å for LiH, 5.431 Å for Si and 3.5668 Å
for diamond."""
SOLIDS = f"""{MESHES} {CONSTANTS} The integrals of Si and diamond are interpolated, to 3e-5 Ha.
Grids are chosen by a tolerance, not by the paper's cutoff of 100 Ha."""
NO_DIAMOND = "Diamond in gth-dzvp is left out."
ALONG_Z = """In quasi-1D and quasi-2D, H2 lies along z. Along x, as the paper's text has it, it has
no dipole along the sampled axes in gth-szv, and neither mesh has an error of order 1/Nk."""
