"""Real-space grids just fine enough for a basis.

A grid that holds the waves |G| < g misses the part (1/2π²) ∫_g^∞ |ρ(G) V(G)| G² dG of the energy
of a density ρ in a potential V. The sharpest densities are the squares of single basis functions,
whose transforms are known, so g follows from a tolerance before anything is put on a grid.
"""

from collections.abc import Sequence

import numpy as np
from pyscf.gto.ft_ao import ft_aopair
from pyscf.pbc.gto.pseudo import get_vlocG
from scipy.fft import next_fast_len

from chem.adapter.cells import Cell
from quadsing.arrays import Reals
from quadsing.plane_waves.grid import Grid

#: The finest grid worth using. All-electron bases ask for far more.
MAX_NODES = 100**3

_RADII = np.geomspace(1, 2000, 400)
_DIRECTIONS = np.array([[0, 0, 1], [3**-0.5, 3**-0.5, 3**-0.5]])


def repulsion_grid(cell: Cell, tolerance: float) -> Grid:
    """A grid that misses less than `tolerance` Hartree of any electron repulsion integral."""
    density = _sharpest_density(cell)
    # The grid also takes the waves at 2g for charge. There are several, and orbitals mix functions.
    aliased = 30 * np.interp(2 * _RADII, _RADII, density)
    return _grid(cell, _beyond(4 * np.pi * (density / _RADII) ** 2) + aliased, tolerance)


def attraction_grid(cell: Cell, tolerance: float) -> Grid:
    """A grid that misses less than `tolerance` Hartree of any integral over the ions' potential."""
    potential = abs(get_vlocG(cell, np.outer(_RADII, _DIRECTIONS[0]))).max(axis=0)
    return _grid(cell, _beyond(_sharpest_density(cell) * potential), tolerance)


def holds(shape: Sequence[int], cell: Cell, tolerance: float = 1e-3) -> bool:
    """Whether a grid of this shape misses less than `tolerance` Hartree of any integral."""
    needed = repulsion_grid(cell, tolerance), attraction_grid(cell, tolerance)
    return all(np.less_equal(grid.shape, shape).all() for grid in needed)


def if_it_holds(shape: Sequence[int], cell: Cell) -> tuple[int, ...] | None:
    """A user's grid as a limit on ours; no limit if it is too coarse for the basis."""
    return tuple(shape) if holds(shape, cell) else None


def _sharpest_density(cell: Cell) -> Reals:
    """max_μ |FT(χ_μ²)| at each of the radii."""
    waves = (_RADII[:, None, None] * _DIRECTIONS).reshape(-1, 3)
    shells = (ft_aopair(cell, waves, shls_slice=(s, s + 1, s, s + 1)) for s in range(cell.nbas))
    return np.asarray(np.max([abs(s).reshape(len(_RADII), -1).max(axis=1) for s in shells], axis=0))


def _beyond(energy_density: Reals) -> Reals:
    """The energy in the waves beyond each of the radii."""
    shells = energy_density * _RADII**2 * np.gradient(_RADII) / (2 * np.pi**2)
    return np.asarray(np.cumsum(shells[::-1])[::-1])


def _grid(cell: Cell, missed: Reals, tolerance: float) -> Grid:
    radius = _RADII[np.flatnonzero(missed > tolerance).max(initial=0)]
    counts = radius * np.linalg.norm(cell.lattice_vectors(), axis=1) / np.pi
    return Grid(cell.lattice_vectors(), tuple(next_fast_len(int(n)) for n in np.ceil(counts)))
