"""The term q + G = 0 that a particle–hole ERI drops, as a limit along a direction u.

    ⟨ij|ab⟩(q → 0) = body − (4π/|Ω|) (u·d_ia) (u·d_jb),    d_ia = ∇_q ⟨u_ik|u_a,k+q⟩.

A correction replaces the node q = 0 by a weighted set of such limits.
"""

import math
from dataclasses import dataclass

import numpy as np

from chem.orbitals import Orbitals
from chem.systems.bands import BandSystem
from chem.systems.base import Solved
from quadsing.arrays import Array, Reals
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.mesh import Mesh

#: The fractional step of the derivative, where bands exist at any k.
_SMALL_STEP = 1e-3
#: Otherwise the derivative uses so many nodes of the mesh on each side.
_REACH = 4


@dataclass(frozen=True, eq=False)
class Heads:
    """For each direction u: the extra Coulomb factor √(4π/|Ω|) u·d[k, i, a], and its weight."""

    columns: Array
    weights: Reals


def heads_along(
    system: Solved, occupied: Orbitals, virtual: Orbitals, directions: Reals, weights: Reals
) -> Heads:
    fractional = directions @ np.linalg.inv(system.reciprocal)
    columns = sum(
        np.multiply.outer(fractional[:, axis], dipoles(system, occupied, virtual, axis))
        for axis in sampled_axes(occupied.mesh)
        if abs(fractional[:, axis]).max() > 1e-12 * abs(fractional).max()
    )
    return Heads(np.asarray(columns * math.sqrt(4 * np.pi / system.volume)), weights)


def dipoles(system: Solved, occupied: Orbitals, virtual: Orbitals, axis: int) -> Array:
    """d[k, i, a] along a fractional axis, as −⟨u_ik|∂P|u_ak⟩.

    P(k) projects on the occupied space. It is smooth whatever the gauge, and where bands cross.
    """
    if (known := system.dipoles(occupied, virtual)) is not None:
        return np.asarray(known[axis])
    mesh, unit = occupied.mesh, np.eye(3)[axis]
    step, reach = (
        (_SMALL_STEP, 1) if isinstance(system, BandSystem) else (1 / mesh.shape[axis], _REACH)
    )
    slope = np.zeros(())
    for n in (*range(-reach, 0), *range(1, reach + 1)):
        q = n * step * unit
        neighbours = system.occupied(Mesh(mesh.shape, mesh.shift + q * mesh.shape), core=True)
        holes, particles = (
            system.densities((side, neighbours), q[None])[..., 0] for side in (occupied, virtual)
        )
        slope = slope + _central_weight(n, reach) / step * holes @ particles.conj().swapaxes(1, 2)
    return -slope


def _central_weight(n: int, reach: int) -> float:
    """The weight of node n in the central difference of order 2·reach."""
    sign = 1 if n % 2 else -1
    return sign * math.comb(2 * reach, reach + n) / (n * math.comb(2 * reach, reach))
