"""The expansion at a singular point to full accuracy, from a formula or else by sampling."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import InputError
from quadsing.expansions.expansion import Expansion
from quadsing.expansions.radial import MOST_TERMS
from quadsing.expansions.sampling import HIGHEST_DEGREE, REACH, Sampler
from quadsing.integrands.integrand import Integrand, declared_at, require_integrand
from quadsing.integrands.probes import sample_points
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.sphere import sphere

_known: WeakKeyDictionary[Integrand, dict[tuple[Singularity, bytes], Expansion]] = (
    WeakKeyDictionary()
)


def expand(f: Integrand, at: ArrayLike | None = None) -> Expansion:
    """The homogeneous terms of f at a declared singular point, by default its first."""
    singularity = _declared(f, at)
    # A few values tell whether the function has changed since, as with a global parameter.
    known, key = _known.setdefault(f, {}), (singularity, f(sample_points(f.dim)).tobytes())
    if key not in known:
        known[key] = expand_within(f, singularity, math.inf)
    return known[key]


def expand_within(f: Integrand, singularity: Singularity, limit: float) -> Expansion:
    """The expansion of a function that has no other singular point within a distance `limit`."""
    sampler = Sampler(f, singularity, f.basis, limit)
    sampler.round_frame()
    radius = REACH * sampler.clearance()
    if f.expression is not None and (exact := _from_formula(sampler, radius)):
        return exact
    # The longest rays on which the series converges give the best single coefficients.
    profile = sampler.profile(1.3 * radius)
    for _ in range(5):
        longest = max(len(family.terms) for family in profile.families)
        if profile.misfit > 1e-12 or longest > MOST_TERMS:
            profile = sampler.profile(profile.radius / 2)
    return _resolved(partial(sampler.expansion, profile), f.d, profile.radius)


def _from_formula(sampler: Sampler, radius: float) -> Expansion | None:
    """None if the formula has no such series, or one that does not reproduce the function."""
    from quadsing.expansions.symbolic import NoSeriesError, homogeneous_terms

    f, singularity, inverse = sampler.f, sampler.singularity, np.linalg.inv(sampler.frame)

    def expansion(degree: int) -> Expansion:
        fine = sphere(f.d, degree)
        degrees, values = homogeneous_terms(f.expression, singularity.at, fine.nodes @ inverse)
        table = fine.analyse(values)
        return Expansion(singularity, sampler.frame, fine, degrees, table, 0 * table[None])

    with suppress(NoSeriesError):
        rays, r = sphere(f.d, 3).nodes @ inverse, radius / 30
        degrees, values = homogeneous_terms(f.expression, singularity.at, rays)
        truth = f((singularity.at + r * rays) % 1)
        if abs(r**degrees @ values - truth).max() <= 1e-9 * abs(truth).max():
            return _resolved(expansion, f.d, radius)
    return None


def _resolved(expansion: Callable[[int], Expansion], dim: int, radius: float) -> Expansion:
    """Raise the degree until the last harmonics are lost in rounding, well inside `radius`."""
    degree = min(11, HIGHEST_DEGREE[dim])
    while True:
        result = expansion(degree)
        powers = (radius / 4) ** result.degrees
        last = result.sphere.degrees > degree - 6
        sizes, doubts = abs(powers @ result.coefficients), abs(powers @ result.doubts)
        floor = max(1e-13 * sizes.max(), 10 * doubts[:, last].max())
        if degree == HIGHEST_DEGREE[dim] or sizes[last].max() <= floor:
            return result
        degree = min(2 * (degree * 3 // 4) + 3, HIGHEST_DEGREE[dim])


def _declared(f: Integrand, at: ArrayLike | None) -> Singularity:
    require_integrand(f)
    if f.variables != 1 or f.d not in HIGHEST_DEGREE:
        raise InputError(
            f"{f} has no expansion here: that needs singular points of one variable, in at most "
            f"{max(HIGHEST_DEGREE)} dimensions. `integrate` handles it by extrapolation."
        )
    return declared_at(f, at)
