"""Searching a cell for singular points."""

import math
from fractions import Fraction

import numpy as np
from scipy import ndimage

from quadsing.arrays import Array, Reals
from quadsing.derivatives import taylor
from quadsing.derivatives.order import LEVEL, MeasuredOrder, measure_order
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.lattices.mesh import Mesh, wrap

_GRID = {1: 2048, 2: 128, 3: 36, 4: 12}
_MOST_CANDIDATES = 80
_FINEST_STEP = 2e-10


def find_singularities(f: Integrand) -> tuple[Singularity, ...]:
    """The singular points of f and their orders, whatever f declares.

    The search zooms in on each peak of roughness on a grid, so it can miss a weak point that
    lies within a few grid steps of a strong one. A point of positive order gets the function's
    limit as its value.
    """
    taylor.require_derivatives(f, "A search for singular points")
    if f.variables != 1 or f.dim not in _GRID:
        raise InputError(
            f"{f} cannot be searched. The search covers one variable of up to {max(_GRID)} axes; "
            "declare other singularities yourself."
        )
    bare = Integrand(f.traced, f.dim)
    found: list[Singularity] = []
    step = 1 / _GRID[f.dim]
    for start in _peaks(bare):
        if any(abs(wrap(start - s.at)).max() < 2 * step for s in found):
            continue
        point = _zoom(bare, start, step / 2, found)
        if point is None or (measured := measure_order(bare, point)).smooth:
            continue
        _require_isolated(bare, point)
        found.append(_declaration(bare, point, measured))
    return tuple(sorted(found, key=lambda s: (s.order, s.at)))


def _roughness(f: Integrand, grid: Reals, periodic: bool) -> Reals:
    """Second differences of all derivatives on a grid [..., axis]: a jump or a blow-up shows."""
    steps = 0.03 * taylor.generic_directions(f.dim, min(f.dim, 2))
    series = taylor.coefficients(f, grid[..., None, :], steps, LEVEL)
    with np.errstate(all="ignore"):
        bends = [
            abs(np.roll(series, 1, axis) + np.roll(series, -1, axis) - 2 * series).sum(
                axis=(-2, -1)
            )
            for axis in range(f.dim)
        ]
    roughness: Reals = np.nan_to_num(sum(bends), nan=1e300, posinf=1e300)
    roughness[~np.isfinite(series).all(axis=(-2, -1))] = math.inf
    return roughness if periodic else roughness[(slice(1, -1),) * f.dim]


def _peaks(f: Integrand) -> Array:
    mesh = Mesh((_GRID[f.dim],) * f.dim)
    roughness = _roughness(f, mesh.points.reshape(*mesh.shape, -1), periodic=True)
    peaks = (roughness == ndimage.maximum_filter(roughness, 3, mode="wrap")) & (roughness > 0)
    highest = np.argsort(-roughness[peaks])[:_MOST_CANDIDATES]
    return mesh.points[np.flatnonzero(peaks)[highest]]


def _zoom(f: Integrand, point: Reals, step: float, known: list[Singularity]) -> Reals | None:
    """Follow the roughness on ever finer grids. None if it fades, or leads to a known point."""
    grid = np.moveaxis(np.indices((9,) * f.dim), 0, -1) - 4
    offsets = grid[(slice(1, -1),) * f.dim].reshape(-1, f.dim)
    highest = 0.0
    while step > _FINEST_STEP:
        roughness = _roughness(f, point + step * grid, periodic=False).ravel()
        top = roughness.max()
        # Rounding flattens the top of a pole to a plateau, whose middle is the pole.
        point = point + step * offsets[roughness == top].mean(axis=0)
        if top < highest / 100 or any(abs(wrap(point - s.at)).max() < 1e-5 for s in known):
            return None
        if math.isinf(top) and np.isinf(roughness).sum() == 1:
            break
        highest, step = max(highest, top if top < 1e300 else 0), step / 2
    return np.array([_simplest(x, 1e-7) for x in wrap(point)])


def _require_isolated(f: Integrand, point: Reals) -> None:
    for nudge in taylor.generic_directions(f.dim, 2):
        other = _zoom(f, point + 1e-3 * nudge, 1e-3, [Singularity(point, 0)])
        if other is not None and not measure_order(f, other).smooth:
            raise InputError(
                f"The function is singular at {point_in_words(point)} and all the way to "
                f"{point_in_words(other)}: along a curve or a surface. The lemmas cover isolated "
                "points; integrate such a function one axis at a time."
            )


def _declaration(f: Integrand, point: Reals, measured: MeasuredOrder) -> Singularity:
    order = _simplest(measured.order, max(measured.error, 1e-4))
    value = _limit(f, point) if order > 0 else 0.0
    return Singularity(point, order, value=value, logarithm=measured.logarithm)


def _limit(f: Integrand, point: Reals) -> complex:
    """The value at a point of positive order, with what is only rounding taken for zero."""
    centre, *beside = f(point + taylor.generic_directions(f.dim, 1) * [[0], [1e-7], [-1e-7]])
    if not np.isfinite(centre):  # Its neighbours give the limit only roughly.
        return complex(np.round(np.mean(beside), 5))
    return complex(centre) if abs(centre) > abs(np.subtract(beside, centre)).max() else 0.0


def _simplest(x: float, tolerance: float) -> float:
    """A small fraction or a short decimal within the tolerance, or else x itself."""
    fractions = (float(Fraction(x).limit_denominator(most)) for most in (1, 2, 4, 12, 100))
    candidates = (*fractions, *(round(x, digits) for digits in (3, 4, 5)))
    return float(next((c for c in candidates if abs(c - x) <= tolerance), x))
