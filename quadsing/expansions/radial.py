"""Which powers of the distance make up a function along rays, and their fit to samples.

The declared order γ allows the powers γ + j. Most functions use only every other one in their even
part and in their odd part, and many add a smooth function. Fitting no more powers than are there
keeps the noise down, so the samples choose among a few such families.
"""

import itertools
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import linalg

from quadsing.arrays import Array, Reals

MOST_TERMS = 18
SPARE_TERMS = 2  #: fitted beyond need, to measure the doubt

# log r · r^β = ∂ r^β / ∂β, as a central difference of eighth order: one kind of term serves all.
_NUDGES = np.array([-4, -3, -2, -1, 1, 2, 3, 4]) / 128
_SLOPES = np.array([3, -32, 168, -672, 672, -168, 32, -3]) * 128 / 840


class Term(NamedTuple):
    degree: float
    logarithm: bool = False


@dataclass(frozen=True)
class Family:
    """The terms t^degree, perhaps times log t, for 0 < t < 1. Samples are weighted by t^weight."""

    terms: tuple[Term, ...]
    weight: float
    makeshift: bool = False  #: rich enough to mimic powers that it lacks, though only slowly

    def columns(self, t: Reals) -> Reals:
        """The weighted terms, [radius, term]."""
        columns = [t ** (b + self.weight) * np.log(t) ** log for b, log in self.terms]
        return np.reshape(columns, (len(self.terms), len(t))).T

    def first(self, count: int) -> "Family":
        return _first(self, count)

    @cached_property
    def has_parity(self) -> bool:
        """Whether the terms are one power times a series in t²."""
        return all(abs(b - a - 2) < 1e-9 for (a, _), (b, _) in itertools.pairwise(self.terms))

    @cached_property
    def powers(self) -> tuple[Reals, Reals]:
        """Plain powers, and the matrix [power, term] that makes the terms of them."""
        blocks = [_SLOPES if log else np.ones(1) for _, log in self.terms]
        degrees = [b + _NUDGES if log else [b] for b, log in self.terms]
        return np.concatenate(degrees), linalg.block_diag(*blocks).T


@lru_cache(maxsize=512)
def _first(family: Family, count: int) -> Family:
    """Shared, so that it keeps its tables."""
    return replace(family, terms=family.terms[:count])


def radii(count: int, parity: bool = False) -> Reals:
    """Chebyshev points for a series in t²; for other series they crowd more towards 0."""
    points: Reals = np.sin(np.pi * (np.arange(count) + 0.5) / (2 * count)) ** (1 if parity else 1.5)
    return points


PROBE = radii(MOST_TERMS + 8)


def weight(order: float) -> float:
    """Evens out the samples, and gives less say to the innermost, where f loses digits."""
    return 1 - min(order, 0.0)


def choose_family(values: Array, order: float, odd: bool, accuracy: float) -> tuple[Family, float]:
    """The shortest family that fits `values` [PROBE, ray] to `accuracy`, and its residual.

    A further term must at least halve the residual, or it would fit noise.
    """
    families, bases, penalties = _candidates(order, odd)
    parts = (abs(bases @ (values * PROBE[:, None] ** weight(order))) ** 2).mean(axis=2)
    tails = np.cumsum(parts[:, ::-1], axis=1)[:, ::-1] / np.arange(len(PROBE), 0, -1)
    residuals = np.sqrt(tails[:, : MOST_TERMS + 1])  # [family, number of terms]
    costs = np.maximum(residuals, accuracy) * penalties
    best, count = np.unravel_index(np.argmin(costs), costs.shape)
    return families[best].first(int(count) + SPARE_TERMS), float(residuals[best, count])


def fit(family: Family, t: Reals, values: Array, jitter: float = 0.0) -> Array:
    """The coefficients of `family.powers` and then some doubts of them, [1 + doubt, power, ray].

    The doubts are the last term's share in the fit, the share of the one before in case the last
    is small by accident, and the effect of misplacing the samples by `jitter`.
    """
    projector, inverse = _factors(family, tuple(t))
    projections = projector @ values
    caution = _caution(family, projections)
    last = inverse[:, -1:] * (caution * projections[-1])
    before = inverse[:, -2:-1] * (caution / 6 * projections[-2])
    misplaced = inverse @ (projector * (jitter / t) @ values)
    coefficients: Array = family.powers[1] @ np.array(
        [inverse @ projections, last, before, misplaced]
    )
    return coefficients


def _caution(family: Family, projections: Array) -> float:
    """How much all omitted terms may add, in shares of the last one. The factors are empirical."""
    if family.makeshift:
        return 120.0
    if family.has_parity:
        return 1.0
    # Two interleaved series can mimic a missing power too. Their shares then fall slowly.
    last, earlier = np.linalg.norm(projections[-2:]), np.linalg.norm(projections[-4:-2])
    return 12.0 if last > earlier / 50 else 1.0


@lru_cache(maxsize=128)
def _factors(family: Family, t: tuple[float, ...]) -> tuple[Reals, Reals]:
    """Qᵀ and R⁻¹ of the weighted fit. Their product would lose the digits that cancel in a sum."""
    q, r = np.linalg.qr(family.columns(np.array(t)))
    return q.T * np.array(t) ** family.weight, linalg.solve_triangular(r, np.eye(len(r)))


@lru_cache(maxsize=32)
def _candidates(order: float, odd: bool) -> tuple[list[Family], Reals, Reals]:
    """The families, their orthonormal bases [family, term, radius], and the price of n terms."""
    steps = 2.0 * np.arange(MOST_TERMS + SPARE_TERMS)
    smooth = [Term(degree) for degree in (steps + odd).tolist()]
    families = []
    offsets: list[list[float]] = [[odd], [not odd], [0, 1], [0, 0.5, 1, 1.5]]
    for logarithm, starts, extra in itertools.product((False, True), offsets, ([], smooth)):
        degrees = np.round(order + np.add.outer(starts, steps), 14).ravel().tolist()
        terms = {Term(b, log) for b in degrees for log in {False, logarithm}} | set(extra)
        family = Family(tuple(sorted(terms)), weight(order), logarithm or len(starts) > 2)
        families.append(family.first(len(steps)))
    families = list(dict.fromkeys([*families, Family(tuple(smooth), weight(order))]))
    bases = np.linalg.qr(np.array([f.columns(PROBE) for f in families]), mode="complete").Q
    handicaps = np.linspace(0, 0.9, len(families)) + [3 * family.makeshift for family in families]
    penalties = 2.0 ** np.add.outer(handicaps, np.arange(MOST_TERMS + 1))
    return families, np.ascontiguousarray(bases.mT), penalties
