"""Integration by extrapolating the punctured rule, which needs no expansion, only its powers."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate
from quadsing.rates.extrapolation import extrapolate
from quadsing.rules.punctured import trapezoid

_GROWTH = 1.25
_MOST_POWERS = 10
_LONGEST_PERIOD = 24


def extrapolated_rule(f: Integrand, tol: float, budget: float, spent: int) -> Estimate:
    """The limit of the rule on growing meshes that all lie alike to the singularities."""
    origin, period = _alignment(f)
    period = period if (3 * period) ** f.dim <= budget else 1
    series = [_powers(f, gap, offset) for gap in (1, 2) for offset in (True, False)]
    values: list[Any] = []
    sizes = []
    m = period * math.ceil(2 / period) if 3 * 3**f.dim <= budget else 1
    best = Estimate(math.nan, math.inf)
    while spent + m**f.dim <= budget and best.error > tol:
        sizes.append(m)
        values.append(trapezoid(f, Mesh((m,) * f.dim, m * origin)))
        spent += m**f.dim
        m = max(m + period, period * round(m * _GROWTH / period))
        if len(sizes) < 3:
            best = Estimate(values[-1], math.inf)
        else:
            best = min(
                (_checked(sizes, values, powers) for powers in series), key=lambda e: e.error
            )
    return Estimate(best.value, best.error, spent, powers=best.powers)


def _checked(sizes: list[int], values: list[complex], powers: list[float]) -> Estimate:
    """The limit, with an error that also covers how far the last mesh has moved it."""
    now, before = extrapolate(sizes, values, powers), extrapolate(sizes[:-1], values[:-1], powers)
    return replace(now, error=max(now.error, 2 * abs(now.value - before.value)))


def _alignment(f: Integrand) -> tuple[Reals, int]:
    """A node on the first singularities, and the step in m that keeps the others on nodes too."""
    forms = np.array([s.coefficients for s in f.singularities], dtype=float)
    sides = np.array([s.at for s in f.singularities])
    first = [0, *np.flatnonzero((forms != forms[0]).any(axis=1))[:1]]
    origin = np.linalg.lstsq(forms[first], sides[first])[0]
    offsets = (forms @ origin - sides).ravel()
    fractions = [Fraction(x).limit_denominator(_LONGEST_PERIOD) for x in offsets]
    pairs = zip(fractions, offsets, strict=True)
    return origin.ravel(), math.lcm(*(q.denominator for q, x in pairs if abs(q - x) < 1e-12))


def _powers(f: Integrand, gap: int, offset: bool) -> list[float]:
    """d + γ from each singularity and 2 d + Σ γ from each crossing, in steps of `gap`.

    With `offset`, also the factors m^−d from a smooth part that the punctured nodes miss.
    """
    starts = [f.d + s.order for s in f.singularities]
    if offset and f.variables == 2:
        starts += [f.d + start for start in starts]
    starts += [2 * f.d + order for _, order in f.singularity_class.crossings()]
    powers = {round(start + gap * j, 12) for start in starts for j in range(_MOST_POWERS)}
    return sorted(powers | ({f.d, f.dim} if offset else set()))[:_MOST_POWERS]
