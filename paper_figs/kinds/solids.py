"""The crystals of both staggered papers. Their figures share these meshes, and so the fits."""

from paper_figs.kinds.staggered import Panel

_CHAIN, _TO_5, _TO_6 = (2, 4, 6, 8, 12, 16), (2, 3, 4, 5), (2, 3, 4, 5, 6)

SZV = {
    "h2": (
        Panel("h2-z", "z", _CHAIN),
        Panel("h2-z", "yz", (*_TO_6, 8)),
        Panel("h2", "xyz", _TO_6),
    ),
    "lih": (
        Panel("lih", "z", (*_CHAIN, 24, 32, 48)),
        Panel("lih", "yz", (2, 3, 4, 6, 8, 10)),
        Panel("lih", "xyz", _TO_6),
    ),
    **{
        name: (Panel(name, "z", _CHAIN), Panel(name, "yz", _TO_6), Panel(name, "xyz", _TO_6))
        for name in ("si", "diamond")
    },
}
DZVP = {
    name: (
        Panel(along_z, "z", _CHAIN[:-1], "gth-dzvp"),
        Panel(along_z, "yz", (*_TO_6, 7) if name == "h2" else _TO_6, "gth-dzvp"),
        Panel(name, "xyz", _TO_5, "gth-dzvp"),
    )
    for name, along_z in zip(SZV, ("h2-z", "lih", "si", "diamond"), strict=True)
}

QUICK_H2 = tuple(each._replace(sizes=each.sizes[:3]) for each in SZV["h2"])

MESHES = "The paper's text does not list its meshes; ours are on the axes."
CONSTANTS = """It gives no lattice constants; ours are 4.0834 Å for LiH, 5.431 Å for Si and 3.5668 Å
for diamond."""
SOLIDS = f"""{MESHES} {CONSTANTS} The integrals of Si and diamond, and of LiH in gth-dzvp, are
interpolated, to 3e-5 Ha. Grids are chosen by a tolerance, not by the paper's cutoff of 100 Ha."""
ALONG_Z = """In quasi-1D and quasi-2D, H2 lies along z. Along x, as the paper's text has it, it has
no dipole along the sampled axes in gth-szv, and neither mesh has an error of order 1/Nk."""


def for_ring_ccd(panel: Panel) -> Panel:
    """Its amplitudes are costly in 3D: most of all with many bands, and with zeta's directions."""
    if panel.axes != "xyz" or panel.system == "h2":
        return panel
    return panel._replace(sizes=_TO_5, reference_to=5 if panel.system == "lih" else 4)
