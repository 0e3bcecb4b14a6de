"""Fig. 1: the five systems."""

import itertools

import numpy as np
from matplotlib.axes import Axes

from paper_figs.frame import Check, Checks, Data, Figure, Size
from paper_figs.short_range._cases import CRYSTALS, STAND_IN, label
from quadsing.arrays import Reals
from quadsing.plots.style import COLOURS, panels

CLAIM = """The systems are zincblende SiC and ZnS, rock salt, rutile and a solvated molecule, each
in the cell that the sums use."""
DIFFERENCES = f"""The paper gives coordinates only in its supplement. Our lattice constants are
4.350 Å for SiC, 5.64 Å for NaCl, 5.420 Å for ZnS, and 4.649 Å and 2.971 Å for TiO2. {STAND_IN}"""

#: The neighbours of the first atom in each type of structure.
_COORDINATION = {"SiC": 4, "NaCl": 6, "ZnS": 4, "urea": 3, "TiO2": 6}
_CELLS = np.array(list(itertools.product(range(-2, 3), repeat=3)))
#: From space to the page, and to the depth.
_VIEW = np.array([[0.94, -0.34, 0.0], [0.11, 0.30, 0.95], [0.32, 0.89, -0.32]]).T


def compute(size: Size) -> Data:
    from chem.short_range.crystals import STRUCTURES

    structures = {name: STRUCTURES[name]() for name in CRYSTALS}
    rows = [
        {"crystal": name, "element": element, "position": position.round(6).tolist()}
        for name, (_, atoms) in structures.items()
        for element, position in atoms
    ]
    lattices = {name: lattice.tolist() for name, (lattice, _) in structures.items()}
    return Data(rows, {"unit": "Å", "lattices": lattices})


def check(data: Data) -> Checks:
    for name, atoms in data.by("crystal").items():
        bonds = _bonds(atoms["position"], np.array(data.parameters["lattices"][name]))
        yield Check(
            f"{name}: {atoms['element'][0]} has {_COORDINATION[name]} neighbours",
            len(bonds) == _COORDINATION[name],
            f"{len(bonds)}, at {bonds.min():.2f} to {bonds.max():.2f} Å",
        )


def _bonds(positions: Reals, lattice: Reals) -> Reals:
    """From the first atom to all that are at most a fifth farther than the nearest."""
    images = positions[:, None] + _CELLS @ lattice
    distances = np.sort(np.linalg.norm(images - positions[0], axis=2).ravel())[1:]
    return np.asarray(distances[distances < 1.2 * distances[0]])


def draw(data: Data) -> Figure:
    figure, axes = panels(1, len(CRYSTALS))
    figure.set_size_inches(12, 3)
    for ax, (name, atoms) in zip(axes, data.by("crystal").items(), strict=True):
        _draw_cell(ax, atoms, np.array(data.parameters["lattices"][name]), name == "urea")
        ax.set(title=label(name), aspect="equal")
        ax.set_axis_off()
        ax.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=4,
            columnspacing=0.6,
            handletextpad=0.1,
            handlelength=1.5,
        )
    return figure


def _draw_cell(ax: Axes, atoms: Data, lattice: Reals, molecule: bool) -> None:
    """The cell as a dashed box, with the atoms of a cube or a prism around it."""
    box = np.full(3, 2 * lattice.max()) if not lattice.diagonal().any() else lattice.diagonal()
    images = atoms["position"][:, None] + _CELLS @ lattice + molecule * box / 2
    owner, cell = np.nonzero(((images > -1e-3) & (images < box + 1e-3)).all(axis=2))
    sites, elements = images[owner, cell], atoms["element"][owner]
    for first, second in itertools.combinations(np.ndindex(2, 2, 2), 2):
        if abs(np.subtract(first, second)).sum() == 1:
            ax.plot(*(np.array([first, second]) @ lattice @ _VIEW).T[:2], "--", color="0.6", lw=1)
    longest = 1.05 * _bonds(atoms["position"], lattice).max()
    bonded = (np.linalg.norm(sites[:, None] - sites, axis=2) < longest).sum(axis=1) > 1
    sites, elements = sites[bonded], elements[bonded]
    for pair in itertools.combinations(sites, 2):
        if np.linalg.norm(pair[0] - pair[1]) < longest:
            ax.plot(*(np.array(pair) @ _VIEW).T[:2], "-", color="0.1", linewidth=1)
    for element, colour in zip(atoms.by("element"), COLOURS[:2] + COLOURS[3:], strict=False):
        x, y, _ = (sites[elements == element] @ _VIEW).T
        area = 14 if element == "H" else 30 if molecule else 60
        ax.scatter(x, y, area, colour, edgecolors="white", zorder=3, label=element)
