"""The zeta-corrected trapezoidal rule: the punctured rule minus its predicted error."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quadsing.arguments import positive_number
from quadsing.arrays import Array, Reals
from quadsing.errors import InputError, QuadsingWarning
from quadsing.expansions.expansion import FITS, Expansion
from quadsing.expansions.terms import expand, expand_within
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap
from quadsing.rules.punctured import trapezoid
from quadsing.rules.series import node_value
from quadsing.rules.singular_nodes import mesh_across, on_every_variable

_CHUNK = 2**16


def corrected_trapezoid(
    f: Integrand, mesh: Mesh | Sequence[int], order: float | None = None
) -> float | complex:
    """The rule without the terms m^−p of its error with p < `order`, which leaves O(m^−order).

    By default, or if samples cannot separate the terms up to `order`, all known terms are removed.
    The mesh may be shifted, and singular points may lie anywhere. For two variables the leading
    term of each singular set is removed, which leaves its next term and the sets' crossings.
    """
    plain = trapezoid(f, mesh)
    if order not in (None, math.inf):
        positive_number("order", order, "order of convergence")
    nodes = mesh if isinstance(mesh, Mesh) else Mesh(mesh)
    if f.variables == 1:
        wanted = math.inf if order is None else order
        return plain - sum(_error(f, expand(f, s.at), nodes, wanted) for s in f.singularities)
    limit = min((f.d + s.order + 1 for s in f.singularities), default=math.inf)
    limit = min([limit, *(2 * f.d + total for _, total in f.singularity_class.crossings())])
    if order is not None and order > limit:
        raise InputError(
            f"order={order:g} is beyond the {limit:g} that the leading correction gives for this "
            "function of two variables. Leave the order out, or use `integrate`."
        )
    nodes = on_every_variable(nodes, f.d, 2)
    return plain - sum(_error_of_set(f, s, nodes, order or math.inf) for s in f.singularities)


def _error(f: Integrand, expansion: Expansion, mesh: Mesh, order: float) -> complex:
    """The terms of the rule's error at one point that decay more slowly than m^−order."""
    if expansion.misfit > FITS:
        warnings.warn(
            f"The integrand follows no series of {expansion.singularity}: the best one misses by "
            f"{expansion.misfit:.0e}. The correction is unreliable; check the order.",
            QuadsingWarning,
            stacklevel=4,
        )
    if order > f.d + expansion.horizon and expansion.pure:
        order = math.inf  # Terms that are blurred one by one still have an accurate sum.
    # The powers that stand for a logarithm lie close together, and must all go or all stay.
    slow = f.d + expansion.degrees < order - (1e-9 if expansion.pure else 0.04)
    error: complex = (expansion.coefficients * expansion.zeta(mesh))[slow].sum().item()
    return error + (f.d < order) * node_value(f, expansion.singularity, mesh) / mesh.size


def _error_of_set(f: Integrand, singularity: Singularity, mesh: Mesh, order: float) -> complex:
    """The leading error of a set: that of a point, for the mean of f along the set."""
    feet, across, limit = _feet(f, singularity, mesh)
    if not len(feet):
        return 0.0

    def mean_along(z: Reals) -> Array:
        offsets = wrap(z - singularity.at).reshape(-1, f.d) @ across
        blocks = np.array_split(offsets, min(len(offsets), 1 + len(offsets) * len(feet) // _CHUNK))
        sums = np.concatenate([f((block[:, None] + feet) % 1).sum(axis=1) for block in blocks])
        means: Array = sums.reshape(z.shape[:-1]) * (unshifted.size / mesh.size)
        return means

    unshifted, place = mesh_across(singularity, mesh)
    share = len(feet) * unshifted.size / mesh.size
    value = singularity.value if isinstance(singularity.value, str) else share * singularity.value
    point = replace(singularity, on=None, value=value)
    mean = Integrand(mean_along, f.d, [point], f.lattice, traceable=False)
    nodes = Mesh(unshifted.shape, (point.at - place) * unshifted.shape)
    wanted = min(order, f.d + point.order + 1)
    return _error(mean, expand_within(mean, point, limit), nodes, wanted)


def _feet(f: Integrand, singularity: Singularity, mesh: Mesh) -> tuple[Reals, Reals, float]:
    """The set's points over the nodes of the other variable, but for those on another set.

    Also the map from a step across the set to coordinates, and how far such a step stays clear.
    """
    weights = np.array(singularity.coefficients)
    moved = int(weights[1] != 0)
    rest = slice((1 - moved) * f.d, (2 - moved) * f.d)
    feet = np.repeat(Mesh(mesh.shape[rest], mesh.shift[rest]).points[:, None], 2, axis=1)
    feet[:, moved] = singularity.at - weights[1 - moved] * feet[:, moved]
    limit = 1.0
    for other in f.singularities:
        if other is not singularity:
            distances = np.linalg.norm(wrap(np.array(other.coefficients) @ feet - other.at), axis=1)
            feet = feet[distances > ROUNDING]
            if other.coefficients[moved]:
                limit = distances[distances > ROUNDING].min(initial=limit)
    return feet.reshape(-1, f.dim), np.eye(f.d, f.dim, moved * f.d), limit
