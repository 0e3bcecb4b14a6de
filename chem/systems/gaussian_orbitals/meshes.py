"""Meshes that are part of the mesh of a self-consistent field."""

from collections.abc import Sequence

import numpy as np

from chem.systems.base import half_steps
from quadsing.arrays import Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh, wrap


def nodes_within(points: Reals, mesh: Mesh) -> Integers:
    """The numbers of fractional k-points among the nodes of an SCF's mesh."""
    steps = points * mesh.shape - mesh.shift
    if abs(wrap(steps)).max() > 1e-9:
        raise InputError(
            f"This mean field has orbitals on its {mesh} mesh only. For other k-points use "
            "chem.fixed_potential(mf), or chem.self_consistent(cell) for other meshes."
        )
    return mesh.number(np.rint(steps).astype(np.intp))


def sub_meshes(mesh: Mesh, shape: Sequence[int] | None) -> tuple[Mesh, Mesh]:
    """Staggered occupied and virtual meshes inside `mesh`; by default of half its size."""
    if mesh.size == 1 or any(m > 1 and m % 2 for m in mesh.shape):
        raise InputError(
            f"The {mesh} mesh of this mean field does not split into two staggered ones. "
            "Run the SCF on an even mesh, or use chem.fixed_potential(mf)."
        )
    halved = Mesh([max(m // 2, 1) for m in mesh.shape])
    if shape is not None and Mesh(shape) != halved:
        raise InputError(
            f"The staggered meshes inside this mean field's {mesh} mesh are {halved}, not "
            f"{Mesh(shape)}. Leave the mesh out, or use chem.fixed_potential(mf)."
        )
    twist = wrap(mesh.shift) * halved.shape / mesh.shape
    stagger = np.where(np.array(mesh.shape) > 1, half_steps(halved), 0.0)
    return Mesh(halved.shape, twist + stagger), Mesh(halved.shape, twist)


def enclosing(occupied: Mesh, virtual: Mesh) -> Mesh:
    """The smallest mesh that holds two equal or staggered meshes."""
    factor = np.where(np.array(virtual.transfers_to(occupied).shift) == 0, 1, 2)
    return Mesh((factor * virtual.shape).tolist(), factor * virtual.shift)
