"""Which nodes of a mesh are singular. Floats are compared once; the rest is integer arithmetic."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from quadsing.arrays import Integers, Reals
from quadsing.errors import InputError, QuadsingWarning
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import Mesh, wrap

#: A singularity this many steps from a node, yet not on it, spoils the rule.
TOO_NEAR = 0.05


class Puncture(NamedTuple):
    """The nodes with Σ_v coefficients[v] n_v ≡ target, and the value that they take."""

    target: Integers
    value: float | complex


def on_every_variable(mesh: Mesh, d: int, variables: int) -> Mesh:
    """The mesh of all coordinates: 𝒳 × 𝒳 for two variables and a mesh 𝒳 of one."""
    if mesh.dim not in (d, d * variables):
        wanted = f"{d}" if variables == 1 else f"{d} (for both variables) or {2 * d}"
        raise InputError(
            f"The mesh {mesh} has {mesh.dim} axes, which does not fit this integrand. "
            f"Give a mesh of {wanted} axes."
        )
    copies = d * variables // mesh.dim
    return Mesh(mesh.shape * copies, mesh.shift * copies)


def mesh_across(singularity: Singularity, mesh: Mesh) -> tuple[Mesh, Reals]:
    """The unshifted mesh of a x1 + b x2, and the singular place as a point of its cell."""
    weights = np.array(singularity.coefficients)
    shapes = np.reshape(mesh.shape, (len(weights), -1))[weights != 0]
    if (shapes != shapes[0]).any():
        raise InputError(
            f"The mesh {mesh} samples x1 and x2 differently, so it has no regular distance from "
            f"the singularity {singularity.place}. Give both variables the same shape."
        )
    shift = weights @ np.reshape(mesh.shift, (len(weights), -1))
    return Mesh(shapes[0].tolist()), singularity.at - shift / shapes[0]


def steps_off_mesh(singularity: Singularity, mesh: Mesh) -> Reals:
    """From the nearest node to the singularity, in steps along each axis."""
    across, point = mesh_across(singularity, mesh)
    on_mesh = across.locate(point) is not None
    return np.zeros(across.dim) if on_mesh else wrap(point * across.shape)


def lie_alike(singularities: Sequence[Singularity], meshes: Sequence[Mesh]) -> bool:
    """Whether each singularity is equally far, in steps, from the nodes of every mesh."""
    offsets = np.array([[steps_off_mesh(s, mesh) for s in singularities] for mesh in meshes])
    return bool(np.all(abs(wrap(offsets - offsets[0])) < 1e-9))


def puncture(singularity: Singularity, mesh: Mesh) -> Puncture:
    """The nodes to replace. A target of −1 matches none."""
    across, point = mesh_across(singularity, mesh)
    node, value = across.locate(point), singularity.value
    distance = abs(steps_off_mesh(singularity, mesh)).max()
    if 0 < distance < TOO_NEAR and singularity.order <= 0:
        warnings.warn(
            f"The singularity {singularity.place} is only {distance:.2g} steps from a node of the "
            f"mesh {mesh}, and that node is not punctured. Put the point exactly on the mesh, or "
            "shift the mesh away from it.",
            QuadsingWarning,
            stacklevel=4,
        )
    if node is None or isinstance(value, str):
        return Puncture(np.full(across.dim, -1), 0.0 if isinstance(value, str) else value)
    return Puncture(np.array(node), value)


def axis_matches(
    indices: Sequence[Any], shape: Any, coefficients: Sequence[int], target: Any
) -> list[Any]:
    """For each axis, the nodes that match a target. A punctured node matches along all of them.

    `indices` holds a NumPy or JAX array of integers for each coordinate.
    """
    d = len(indices) // len(coefficients)
    matches = []
    for axis in range(d):
        terms = [(a, v * d + axis) for v, a in enumerate(coefficients) if a]
        index = sum(a * indices[coordinate] for a, coordinate in terms)
        matches.append(index % shape[terms[0][1]] == target[axis])
    return matches
