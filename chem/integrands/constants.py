"""The constant of a term's error C / Nk, from the term near its singular sets alone."""

import numpy as np

from quadsing.arrays import Reals
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.weights import direction_weights

#: The fractional distance that stands for q → 0. A box of plane waves has a seam, which rules out
#: much smaller ones.
_NEAR = 4e-3
#: Each factor that is singular on a set is quadratic in the direction of q, and at most two are.
_DEGREE = 4
#: The twist keeps the points along one set off the others.
_ALONG = Mesh((4, 4, 4), 0.25)


def leading_constant(f: Integrand) -> float:
    """C = Σ_sets mean along the set of (f at the node + Z[f]), for meshes through the sets.

    Z is the zeta-regularised sum of f's limit from each direction. All orders must be 0. No
    mesh sum of f enters, so this predicts their errors, to about a per cent.
    """
    if f.d != 3 or any(place.order for place in f.singularities):
        raise InputError(f"{f.name} is not of order 0 in three dimensions. Use qs.convergence.")
    cell = np.eye(3) if f.lattice is None else np.asarray(f.lattice)
    directions, weights = direction_weights(cell, _DEGREE)
    steps = directions @ np.linalg.inv(cell)
    steps *= _NEAR / np.linalg.norm(steps, axis=1, keepdims=True)
    total = 0.0
    for place in f.singularities:
        feet, across = _feet(place)
        sides = f(feet[:, None, None] + np.stack([steps, -steps]) @ across)
        total += np.mean(f(feet) - sides.mean(axis=1) @ weights).real
    return float(total)


def _feet(place: Singularity) -> tuple[Reals, Reals]:
    """Points on the set, and the map from a step across it to coordinates."""
    if not place.on:
        return np.array([place.at]), np.eye(3)
    (a, b), free = place.coefficients, _ALONG.points
    if b:
        return np.hstack([free, place.at - a * free]), np.eye(3, 6, 3)
    return np.hstack([place.at + 0 * free, free]), np.eye(3, 6)
