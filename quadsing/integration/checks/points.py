"""From a rough place to a declared singular point: its position and order to the last digits."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import linalg

from quadsing.arrays import Array, Reals
from quadsing.derivatives.order import MeasuredOrder, measure_order
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.integration.checks.inward import departure
from quadsing.integration.features import zoom
from quadsing.lattices.mesh import wrap

COST = 30_000  # evaluations, roughly

_REACH = 3e-3
_RADII = np.geomspace(0.01, 1, 24)
_TERMS = 8


class Point(NamedTuple):
    """A singularity, the `departure` of the function from it, and the doubt of its order."""

    singularity: Singularity
    departure: float
    doubt: float = 0.0


def is_singular(measured: MeasuredOrder) -> bool:
    """Beside a peak or another point, rounding and drift can pass for a vague or high order."""
    return measured.order + 10 * measured.error < 5.5 and measured.error < 0.3


def measured_point(f: Integrand, at: Reals, within: float) -> Point | None:
    """The singular point that lies within this distance, or None if f is smooth there."""
    bare, points = replace(f, singularities=()), []
    simple = np.array([simplest(x, within) for x in at])
    for start, moves in [(simple, False), (at, True)][: 1 + bool(within)]:
        if is_singular(measured := measure_order(bare, start)):
            place, order, doubt = _polished(f, start, measured, moves)
            singularity = Singularity(place, order, logarithm=measured.logarithm)
            points.append(Point(singularity, departure(f, singularity), doubt))
            if not points[-1].departure:
                break
    return min(points, key=lambda point: point.departure, default=None)


def verified(f: Integrand, declared: Point, reach: float) -> Point | None:
    """A declared point as it is if a measurement agrees, and otherwise as it is measured.

    If it does not hold where it is, it is sought within `reach`. None if there is nothing.
    """
    at, order = np.array(declared.singularity.at), declared.singularity.order
    measured = measured_point(f, at, 0.0)
    if measured is None or (declared.departure and measured.departure):
        [near] = zoom(f, at[None], reach)
        if not near.resolved:
            measured = measured_point(f, near.at, 4 * near.step) or measured
        elif measured is None:  # A smooth peak of some width, or no feature at all.
            return declared if declared.departure else None
    if measured is None:
        return declared
    gap, slack = measured.singularity.order - order, 1e-9 + 5 * measured.doubt
    # An order that is too low by a whole number only adds terms that vanish.
    agrees = abs(gap - max(round(gap), 0) * (slack < 1e-4)) < min(slack, 0.3)
    stays = abs(wrap(measured.singularity.at - at)).max() < 1e-7
    return (
        declared if agrees and stays and declared.departure <= 2 * measured.departure else measured
    )


def simplest(x: float, tolerance: float) -> float:
    """A small fraction or a short decimal within the tolerance, or else x itself."""
    fractions = (float(Fraction(x).limit_denominator(most)) for most in (1, 2, 4, 12, 100))
    candidates = (*fractions, *(round(x, digits) for digits in (3, 4, 5)))
    return float(next((c for c in candidates if abs(c - x) <= tolerance), x))


def _polished(
    f: Integrand, at: Reals, measured: MeasuredOrder, moves: bool
) -> tuple[Reals, float, float]:
    """The point, the order and its doubt that make the values on short rays a series in r^(γ + j).

    They are found by Gauss–Newton steps. If no such series fits, the measured order stands.
    """
    order, logarithm, rough = measured.order, measured.logarithm, 1e-3 + 3 * measured.error
    rays = np.random.default_rng(f.d).standard_normal((f.d + 3, f.d))
    rays /= np.linalg.norm(rays, axis=1, keepdims=True)
    steps = _REACH * np.multiply.outer([1, -1], _RADII[:, None, None] * rays)
    nudges = 1e-9 * np.eye(f.d + 1, f.d, -1)[: 1 + f.d * moves]
    # A whole order from 0 up cannot be told from the smooth part along a ray.
    whole = order > -0.5 and abs(order - round(order)) < min(rough, 0.02)
    order = round(order) if whole else order
    doubt = math.inf
    for _ in range(4 if moves or not whole else 0):
        values = f(at + nudges[:, None, None, None] + steps)  # [nudge, side, radius, ray]
        if not np.isfinite(values).all():
            break
        parts = values[:, 0] + values[:, 1], values[:, 0] - values[:, 1]
        system = np.hstack([_unexplained(p, order, odd, logarithm) for odd, p in enumerate(parts)])
        columns = np.vstack([system[1:-1] - system[0], system[-1:] * (not whole)])
        real = np.hstack([columns.real, columns.imag]), np.append(system[0].real, system[0].imag)
        scales = np.linalg.norm(real[0], axis=1) + 1e-300
        change = np.linalg.lstsq(real[0].T / scales, real[1], rcond=1e-10)[0] / scales
        if abs(change[-1]) > 0.1 or abs(change[:-1] @ nudges[1:]).max() > 1e-4:
            break
        at, order = at - change[:-1] @ nudges[1:], order + change[-1]
        doubt = 1e-12 + 2 * np.linalg.norm(real[1]) / scales[-1]
    if whole or abs(order - round(12 * order) / 12) < 5 * doubt < 5e-6:
        return at, round(12 * order) / 12, 0.0
    # More than rounding is a power that the series lacks, most of which the order has absorbed.
    doubt *= min(max(doubt / 2e-9, 1), 100)
    order, doubt = (order, doubt) if doubt < 1e-6 else (measured.order, max(rough, 0.02))
    simple = simplest(order, 1e-4 if doubt > 1e-6 else min(5 * doubt, 1e-8))
    return at, simple, 0.0 if doubt < 1e-6 and simple != order else doubt


def _unexplained(values: Array, order: float, odd: int, logarithm: bool) -> Array:
    """What the series leaves of values [nudge, radius, ray], and of its own slope in the order."""
    t, weights = _RADII[:, None], _RADII[:, None] ** (1 - min(order, 0))
    singular = t ** (order + np.arange(_TERMS))
    logs = singular[:, :4] * np.log(t) if logarithm else singular[:, :0]
    terms = np.hstack([singular, logs, t ** np.arange(odd, _TERMS - 2, 2)]) * weights
    leading = np.linalg.lstsq(terms, values[0] * weights, rcond=1e-9)[0][0]
    slope = singular[:, :1] * np.log(t) ** (1 + logarithm) * leading
    rest = linalg.null_space(terms.T, 1e-13)
    unexplained: Array = rest.T @ (np.concatenate([values, slope[None]]) * weights)
    return unexplained.reshape(len(unexplained), -1)
