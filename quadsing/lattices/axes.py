"""Meshes in space that sample only some axes, as for a chain or a sheet, and their staggering."""

from collections.abc import Sequence

import numpy as np

from quadsing.arrays import Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh, wrap


def sampled_axes(mesh: Mesh) -> list[int]:
    """The axes with more than one point. A single point counts as a mesh of all three."""
    return [axis for axis, m in enumerate(mesh.shape) if m > 1 or mesh.size == 1]


def axis_numbers(axes: str) -> list[int]:
    """The numbers of the axes named: "yz" gives [1, 2]."""
    letters = axes.lower() if isinstance(axes, str) else ""
    if not letters or not set(letters) <= set("xyz") or len(set(letters)) < len(letters):
        raise InputError(
            f'axes={axes!r} names no set of axes. Use "xyz" for a solid, "yz" for a quasi-2D '
            'mesh or "z" for a quasi-1D one.'
        )
    return sorted(map("xyz".index, letters))


def half_steps(mesh: Mesh) -> tuple[float, ...]:
    """The staggering shift: half a step along each sampled axis."""
    return tuple(0.5 * (axis in sampled_axes(mesh)) for axis in range(mesh.dim))


def shape_along(axes: Sequence[int], size: int) -> tuple[int, ...]:
    """`size` points along each of these axes, and one along the others."""
    return tuple(size if axis in axes else 1 for axis in range(3))


def mesh_steps(basis: Reals, mesh: Mesh) -> Reals:
    """The Cartesian step along each sampled axis of the cell `basis`, in rows."""
    return np.asarray((basis / np.array(mesh.shape)[:, None])[sampled_axes(mesh)])


def enclosing(first: Mesh, second: Mesh) -> Mesh:
    """The smallest mesh that holds two equal or staggered meshes."""
    factor = np.where(np.array(second.transfers_to(first).shift) == 0, 1, 2)
    return Mesh((factor * second.shape).tolist(), factor * second.shift)


def staggered_halves(mesh: Mesh) -> tuple[Mesh, Mesh]:
    """The two staggered meshes that an even mesh encloses. The second holds its first node."""
    halved = Mesh([max(m // 2, 1) for m in mesh.shape])
    twist = wrap(mesh.shift) * halved.shape / mesh.shape
    stagger = np.where(np.array(mesh.shape) > 1, half_steps(halved), 0.0)
    return Mesh(halved.shape, twist + stagger), Mesh(halved.shape, twist)
