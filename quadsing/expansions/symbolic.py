"""The homogeneous terms of a SymPy formula, by arithmetic on series in the distance r.

The formula is expanded along many rays at once, so a coefficient is an array. SymPy supplies the
tree and the derivatives of its functions. Its own `series` takes minutes on such formulas.
"""

import itertools
import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

import numpy as np
import sympy

from quadsing.arrays import Array, Reals
from quadsing.integrands.formula import symbols

_DEPTH = 16  # how many degrees past its first a series is followed
_MOST_TERMS = 48
_CANCELLED = 1e-12
_NOT_ANALYTIC = (sympy.re, sympy.im, sympy.conjugate)


class NoSeriesError(Exception):
    """The formula is no series in powers of r, or too long a one."""


@dataclass(frozen=True)
class Series:
    """Σ terms[β] r^β + O(r^upto), with each coefficient given on every ray."""

    terms: Mapping[float, Any]
    upto: float = math.inf

    @classmethod
    def collect(cls, parts: list[tuple[float, Any]], upto: float) -> "Series":
        """Add up like powers, and drop those that cancel to rounding."""
        groups: dict[float, list[Any]] = {}
        for degree, part in sorted(parts, key=operator.itemgetter(0)):
            groups.setdefault(round(degree, 12), []).append(part)
        terms: dict[float, Any] = {}
        for degree, group in groups.items():
            total = reduce(operator.add, group)
            if degree < upto and abs(total).max() > _CANCELLED * abs(group[0]).max():
                terms[degree] = total
                upto = min(upto, degree + _DEPTH)
        if len(terms) > _MOST_TERMS:
            raise NoSeriesError
        return cls(terms, upto)

    @property
    def first(self) -> float:
        return min(self.terms, default=self.upto)

    def __add__(self, other: "Series") -> "Series":
        return Series.collect(
            [*self.terms.items(), *other.terms.items()], min(self.upto, other.upto)
        )

    def __mul__(self, other: "Series") -> "Series":
        upto = min(self.upto + other.first, other.upto + self.first)
        pairs = ((a, b) for a in self.terms for b in other.terms if a + b < upto)
        return Series.collect([(a + b, self.terms[a] * other.terms[b]) for a, b in pairs], upto)

    def __pow__(self, power: float) -> "Series":
        """(c r^β)^p (1 + ε)^p, by the binomial series."""
        if power == int(power) and 0 < power <= _DEPTH:
            return reduce(operator.mul, [self] * int(power))
        if not self.terms:
            raise NoSeriesError
        lead = self.terms[self.first]
        rest = {b - self.first: c / lead for b, c in self.terms.items() if b > self.first}
        small = Series(rest, self.upto - self.first)
        binomials = np.cumprod([1, *((power - k) / (k + 1) for k in range(small.needed - 1))])
        return Series({power * self.first: lead**power}) * small.substitute(list(binomials))

    @property
    def needed(self) -> int:
        """How many Taylor coefficients a function of this small series needs."""
        if not self.first > _DEPTH / _MOST_TERMS:
            raise NoSeriesError
        return max(math.ceil(_DEPTH / self.first), 1)

    def substitute(self, taylor: list[Any]) -> "Series":
        """Σ taylor[k] self^k, by Horner's rule."""
        total = Series({}, 0.0)
        for coefficient in reversed(taylor):
            total = total * self + _constant(coefficient)
        return total


def homogeneous_terms(formula: Any, at: tuple[float, ...], rays: Reals) -> tuple[Reals, Array]:
    """Degrees β and values c [term, ray] with formula(at + r · ray) ~ Σ c r^β as r falls to 0."""
    known = {
        symbol: _constant(start) + Series({1.0: slopes})
        for symbol, start, slopes in zip(symbols(len(at)), at, rays.T, strict=True)
    }
    with np.errstate(all="ignore"):
        terms = _series(formula, known).terms
    values = np.array([np.broadcast_to(term, len(rays)) for term in terms.values()])
    if not terms or not np.isfinite(values).all():
        raise NoSeriesError
    return np.array(list(terms)), values


def _series(node: Any, known: dict[Any, Series]) -> Series:
    if node not in known:
        known[node] = _expand(node, known)
    return known[node]


def _expand(node: Any, known: dict[Any, Series]) -> Series:
    if node.is_number:
        return _constant(float(node) if node.is_real else complex(node))
    if node.is_Pow and not (node.exp.is_number and node.exp.is_real):
        return _series(sympy.exp(node.exp * sympy.log(node.base), evaluate=False), known)
    if node.is_Pow:
        return _series(node.base, known) ** float(node.exp)
    if node.is_Add or node.is_Mul:
        combine = operator.add if node.is_Add else operator.mul
        total: Series = reduce(combine, [_series(part, known) for part in node.args])
        return total
    if not node.is_Function or len(node.args) != 1 or node.func in _NOT_ANALYTIC:
        raise NoSeriesError
    inner = _series(node.args[0], known)
    if node.func is sympy.Abs:
        return (inner * Series({b: c.conj() for b, c in inner.terms.items()}, inner.upto)) ** 0.5
    small = Series({b: c for b, c in inner.terms.items() if b != 0}, inner.upto)
    return small.substitute(_taylor(node.func, inner.terms.get(0.0, np.zeros(1)), small.needed))


def _taylor(function: Any, center: Array, count: int) -> list[Any]:
    derivatives = [np.asarray(_derivative(function, k)[1](center)) for k in range(count + 1)]
    if not all(np.isfinite(value).all() for value in derivatives):
        raise NoSeriesError
    # sin(π) is 0, though not in floating point.
    return [
        value * (abs(value).max() > 1e-14 * abs(center * slope).max()) / math.factorial(k)
        for k, (value, slope) in enumerate(itertools.pairwise(derivatives))
    ]


@cache
def _derivative(function: Any, k: int) -> tuple[Any, Any]:
    """The k-th derivative, as a formula and as a NumPy function."""
    t = sympy.Symbol("t", real=True)
    formula = sympy.expand_mul(_derivative(function, k - 1)[0].diff(t)) if k else function(t)
    if formula.has(sympy.Derivative, sympy.DiracDelta):
        raise NoSeriesError
    return formula, sympy.lambdify(t, formula, ["scipy", "numpy"])


def _constant(value: Any) -> Series:
    return Series({0.0: np.atleast_1d(value)} if np.any(value) else {})
