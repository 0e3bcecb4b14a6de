"""The Madelung constant of a supercell, as a value of the Epstein zeta function."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import InputError
from quadsing.lattices.basis import as_basis
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.zeta import epstein_zeta


def madelung(lattice: ArrayLike, shape: int | Sequence[int], shift: ArrayLike = 0.0) -> float:
    """ξ = 4π / (|Ω| Nk) · Σ' 1 / |q|², zeta-regularised, over the reciprocal supercell lattice.

    This is Eq. 5 of Xing and Lin, Inverse volume scaling. It equals the zeta value at s = 1 of the
    supercell itself: −2.837… / L for a cube of edge L. `shift` moves the q mesh, in steps; half a
    step gives the constant of staggered meshes. One number as `shape` stands for all three axes.
    """
    basis = as_basis(lattice)
    counts = Mesh(shape).shape
    if basis.shape != (3, 3) or (len(counts) != 3 and np.ndim(shape) > 0):
        raise InputError(
            f"The lattice {basis.tolist()} with the mesh {shape!r} is no supercell in three "
            "dimensions. Give a 3×3 lattice and three sizes; a slab has a mesh such as (1, 4, 4)."
        )
    supercell = np.array(counts)[:, None] * basis
    volume = abs(float(np.linalg.det(supercell)))
    return epstein_zeta(2.0, np.linalg.inv(supercell).T, shift) / (np.pi * volume)
