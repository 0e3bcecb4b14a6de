"""Searching a cell for singular points."""

from dataclasses import replace

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.integration.checks.points import measured_point
from quadsing.integration.features import (
    Feature,
    Values,
    beside,
    distinct,
    find_features,
    survey_mesh,
)
from quadsing.lattices.mesh import Mesh, wrap

_GRID = {1: 2400, 2: 132, 3: 36, 4: 12}
#: How far from each point others are sought that the grid cannot tell from it.
_NEARBY = {1: [1e-3, 4e-4, 2e-4], 2: [2.0**-n for n in range(5, 11)], 3: [0.05, 0.02, 0.005], 4: []}
_LEVEL = 4


class CurveError(InputError):
    """A function that is singular along a curve or a surface."""


def find_singularities(f: Integrand) -> tuple[Singularity, ...]:
    """The singular points of f and their orders, whatever f declares.

    The search zooms in on each peak of roughness on a grid, so it can miss a weak point that
    lies within a few grid steps of a strong one. With JAX it searches a derivative too, which shows
    the points of high order. A point of positive order gets the function's limit as its value.
    """
    require_integrand(f)
    if f.variables != 1 or f.dim not in _GRID:
        raise InputError(
            f"{f} cannot be searched. The search covers one variable of up to {max(_GRID)} axes; "
            "declare other singularities yourself."
        )
    bare = Integrand(f.traced if f.uses_jax else f.function, f.dim, traceable=f.uses_jax)
    found: list[Singularity] = []
    for field in (bare, _derivative(bare)) if f.uses_jax else (bare,):
        for at, step, *_ in _sharp_places(field, f.dim, [np.array(s.at) for s in found]):
            new = all(abs(wrap(at - s.at)).max() > 1e-4 for s in found)
            if new and step < 1e-5 and (point := measured_point(bare, at, 4 * step)):
                _require_isolated(field, at)
                found.append(_with_limit(bare, point.singularity))
    return tuple(sorted(found, key=lambda s: (s.order, s.at)))


def singularity_at(f: Integrand, at: Reals) -> Singularity | None:
    """The singularity at a point that is known exactly, or None if f is smooth there."""
    point = measured_point(f, at, 0.0)
    return point and _with_limit(f, point.singularity)


def _sharp_places(field: Values, dim: int, known: list[Reals]) -> list[Feature]:
    mesh = Mesh((_GRID[dim],) * dim, survey_mesh(dim).shift)
    features = find_features(field, mesh, field(mesh.points), known)
    sharp = distinct([feature for feature in features if not feature.resolved])
    nearby = (beside(field, x.at, distance) for x in sharp[:8] for distance in _NEARBY[dim])
    return distinct(sum(nearby, sharp))


def _derivative(f: Integrand) -> Values:
    from quadsing.derivatives import taylor  # It loads JAX.

    def values(points: Reals) -> Array:
        return taylor.coefficients(f, points, 0.03 * np.cos(np.arange(f.dim)), _LEVEL)[..., -1]

    return values


def _require_isolated(field: Values, point: Reals) -> None:
    for other in beside(field, point)[: len(point) > 1]:
        raise CurveError(
            f"The function is singular at {point_in_words(point)} and all the way to "
            f"{point_in_words(other.at)}: along a curve or a surface. The lemmas cover isolated "
            "points; `integrate` takes such a function as it is."
        )


def _with_limit(f: Integrand, s: Singularity) -> Singularity:
    """A point of positive order with its value, of which what is only rounding is taken for 0."""
    if s.order <= 0:
        return s
    centre, *sides = f(s.at + np.outer([0, 1e-7, -1e-7], np.cos(np.arange(f.dim))))
    if not np.isfinite(centre):  # Its neighbours give the limit only roughly.
        return replace(s, value=complex(np.round(np.mean(sides), 5)))
    return replace(s, value=complex(centre)) if abs(centre) > abs(sides - centre).max() else s
