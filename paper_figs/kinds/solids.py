"""The crystals of both staggered papers. Their figures share these meshes, and so the fits."""

from paper_figs.kinds.staggered import Panel

SZV = {
    "h2": (
        Panel("h2-z", "z", (2, 4, 6, 8, 12, 16)),
        Panel("h2-z", "yz", (2, 3, 4, 5, 6, 8)),
        Panel("h2", "xyz", (2, 3, 4, 5)),
    ),
    "lih": (
        Panel("lih", "z", (2, 4, 6, 8, 12, 16, 24)),
        Panel("lih", "yz", (2, 3, 4, 6, 8, 10)),
        Panel("lih", "xyz", (2, 3, 4, 5)),
    ),
    **{
        name: (
            Panel(name, "z", (2, 4, 6, 8, 12)),
            Panel(name, "yz", (2, 3, 4, 5), reference=(3, 4, 5)),
            Panel(name, "xyz", cubes, reference=cubes),
        )
        for name, cubes in (("si", (2, 3, 4)), ("diamond", (2, 3, 4, 5)))
    },
}
DZVP = {
    name: tuple(each._replace(basis="gth-dzvp") for each in panels)
    for name, panels in {
        "h2": (
            Panel("h2-z", "z", (2, 4, 6, 8)),
            Panel("h2-z", "yz", (2, 3, 4, 5, 6, 7)),
            Panel("h2", "xyz", (2, 3, 4)),
        ),
        "lih": (
            Panel("lih", "z", (2, 4, 6, 8)),
            Panel("lih", "yz", (2, 3, 4, 5)),
            Panel("lih", "xyz", (2, 3)),
        ),
        "si": (
            Panel("si", "z", (2, 4, 6, 8)),
            Panel("si", "yz", (2, 3, 4)),
            Panel("si", "xyz", (2, 3)),
        ),
    }.items()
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


def cheaper(panel: Panel) -> Panel:
    """For a costly method: at most 64 k-points, except in H2."""
    sizes = (m for m in panel.sizes if panel.system.startswith("h2") or m ** len(panel.axes) <= 64)
    return panel._replace(sizes=tuple(sizes))
