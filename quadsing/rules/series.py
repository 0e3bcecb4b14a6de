"""The error series of the punctured rule, with its constants and no fitted parameter."""

import itertools
import math
import operator
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from quadsing.expansions.expansion import Expansion
from quadsing.expansions.sampling import HIGHEST_DEGREE
from quadsing.expansions.terms import expand
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import Mesh
from quadsing.rules.singular_nodes import lie_alike, steps_off_mesh

_DIGITS = 100  # a constant this many times its doubt has about three digits
_power = operator.itemgetter(0)


def error_series(
    f: Integrand, sizes: Iterable[int] = (12,), shift: ArrayLike = 0.0, terms: int = 4
) -> tuple[tuple[float, float], ...]:
    """The first pairs (p, c) of rule − integral ~ Σ c m^−p, on meshes of m points an axis.

    A term f_β of degree β at a singular point gives p = d + β and c = Z[f_β], its zeta-regularised
    sum over the mesh's lattice. A declared value at the node adds to p = d. Terms that vanish are
    left out, and the series ends where the constants are no longer known to three digits.
    `sizes` matter only in how the meshes lie to a singular point away from the origin.

    The result is empty if there is no such series: for a smooth function, a singular set, a
    logarithm or a wrong order, or if a point lies differently to the meshes of `sizes`.
    """
    require_integrand(f)
    meshes = [Mesh((m,) * f.d, shift) for m in sizes]
    if (
        f.variables != 1
        or f.d not in HIGHEST_DEGREE
        or not meshes
        or not lie_alike(f.singularities, meshes)
    ):
        return ()
    expansions = [expand(f, s.at) for s in f.singularities]
    if not all(expansion.pure for expansion in expansions):
        return ()
    rows = sorted((row for e in expansions for row in _constants(f, e, meshes[0])), key=_power)
    horizon = f.d + min((expansion.horizon for expansion in expansions), default=math.inf)
    series = []
    for power, alike in itertools.groupby(rows, key=_power):
        constant, doubt = np.sum([row[1:] for row in alike], axis=0)
        if power >= horizon or abs(doubt) < abs(constant) < _DIGITS * abs(doubt):
            break
        if abs(constant) > abs(doubt):
            series.append((power, constant.item()))
    return tuple(series[:terms])


def node_value(f: Integrand, singularity: Singularity, mesh: Mesh | None = None) -> complex:
    """What the rule takes at the singular point, or 0 if that is no node of `mesh`."""
    if mesh is not None and steps_off_mesh(singularity, mesh).any():
        return 0.0
    if isinstance(singularity.value, str):
        kept: complex = f(np.mod(singularity.at, 1)).item()
        return kept
    return singularity.value


def _constants(
    f: Integrand, expansion: Expansion, mesh: Mesh
) -> Iterator[tuple[float, complex, float]]:
    """Each power, its constant, and the size below which that constant counts as zero."""
    powers = np.round(f.d + expansion.degrees, 12)
    zeta = expansion.zeta(mesh) * float(mesh.shape[0]) ** powers[:, None]
    significant = expansion.significant()
    floor = np.maximum(abs(zeta), expansion.unit ** expansion.degrees[:, None])
    rounding = 1e-11 * (abs(expansion.coefficients) * floor * significant).sum(axis=1)
    radial = np.linalg.norm(expansion.doubts * zeta, axis=(0, 2))
    constants = (expansion.coefficients * zeta).sum(axis=1) * significant.any(axis=1)
    doubts = (rounding + 10 * radial) * significant.any(axis=1)
    yield from zip(powers.tolist(), constants, doubts, strict=True)
    yield float(f.d), node_value(f, expansion.singularity, mesh), 0.0
