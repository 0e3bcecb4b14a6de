"""The Epstein zeta function with monomial weights."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.basis import as_basis
from quadsing.lattices.gamma import gamma_tail
from quadsing.lattices.splitting import Splitting, squares

_LARGEST_EXPONENT = 200  # Γ(s/2) overflows soon after
_LARGEST_POWER = 60


@overload
def epstein_zeta(
    s: float, lattice: ArrayLike, shift: ArrayLike = ..., monomial: Sequence[int] | None = ...
) -> float: ...
@overload
def epstein_zeta(
    s: ArrayLike,
    lattice: ArrayLike,
    shift: ArrayLike = ...,
    monomial: ArrayLike | None = ...,
    phase: ArrayLike = ...,
) -> Any: ...
def epstein_zeta(
    s: ArrayLike,
    lattice: ArrayLike,
    shift: ArrayLike = 0.0,
    monomial: ArrayLike | None = None,
    phase: ArrayLike = 0.0,
) -> Any:
    """Σ' z^monomial / |z|^s over z = (n + shift) @ lattice, continued analytically to any real s.

    The prime leaves out z = 0. `s` [...] and `monomial` [..., axis] broadcast against each other,
    and all their values come from one pass over the lattice. The only pole is at
    s = d + degree, for a monomial whose powers are all even.

    With a `phase`, a number or one for each axis, each term has the factor
    exp(2πi phase·(n + shift)), and the value is complex. Only a whole phase keeps the pole.
    """
    basis = as_basis(lattice)
    dim = len(basis)
    if basis.shape[1] != dim:
        raise InputError(f"The lattice {basis.tolist()} is not square. Give d vectors of d axes.")
    exponents, powers, shape = _pairs(s, monomial, dim)
    degrees = powers.sum(axis=1)
    convergent = bool((exponents > dim + degrees).all())
    split = Splitting.of(basis, shift, degrees.max(initial=0), convergent, _phase(phase, dim))

    sums = _direct(split, exponents, powers) + _dual(split, exponents, powers)
    values = (sums + _mean(split, exponents, powers)) * special.rgamma(exponents / 2)
    if split.punctured:
        values -= (degrees == 0) * special.rgamma(exponents / 2 + 1)
    values *= np.pi ** (exponents / 2) * split.unit ** (degrees - exponents)
    return values.reshape(shape) if shape else values[0].item()


def _direct(split: Splitting, s: Reals, powers: Integers) -> Array:
    """Σ' z^α G(s/2, π z²)."""
    terms = _tails(s / 2, split.points)
    for axis, z in enumerate(split.points.T):
        if np.count_nonzero(powers[:, axis]):
            terms *= np.vander(z, powers.max() + 1, increasing=True).T[powers[:, axis]]
    if split.twist is not None:
        terms = terms * np.exp(2j * np.pi * split.points @ split.twist)
    total: Array = terms.sum(axis=1)
    return total


def _dual(split: Splitting, s: Reals, powers: Integers) -> Array:
    """Σ' (−i)^|α| e^(2πi k·z) Σ_j H_αj(k) G((d − s)/2 + |α| − j, π k²) / volume.

    H_αj = (−Δ/4π)^j k^α / j! comes from the Fourier transform of z^α exp(−π t z²).
    """
    if not np.count_nonzero(powers):
        plain: Array = _tails((powers.shape[1] - s) / 2, split.waves) @ split.wave_factors()[0]
        return plain
    degrees = powers.sum(axis=1)
    j = np.arange(degrees.max(initial=0) // 2 + 1)
    factors = split.wave_factors()
    hermite = np.zeros((len(s), len(j), len(split.waves)), factors.dtype)
    hermite[:, 0] = factors[degrees % 4]
    for n, k in zip(powers.T, split.waves.T, strict=True):
        if np.count_nonzero(n):
            monomials = np.vander(k, n.max() + 1, increasing=True).T
            before, hermite = hermite, hermite * monomials[n, None]
            for i in range(1, n.max() // 2 + 1):
                factor = _hermite(n.max())[n, i, None] * monomials[np.maximum(n - 2 * i, 0)]
                hermite[:, i:] += before[:, :-i] * factor[:, None]
    orders = ((powers.shape[1] - s) / 2 + degrees)[:, None] - j
    tails = _tails(orders.ravel(), split.waves).reshape(hermite.shape)
    total: Array = (hermite * tails).sum(axis=(1, 2))
    return total


def _mean(split: Splitting, s: Reals, powers: Integers) -> Array:
    """The term k = 0 of the dual sum, which holds the pole."""
    even = ~(powers % 2).any(axis=1) & bool(split.mean_factor)
    distance = np.where(even, s - powers.shape[1] - powers.sum(axis=1), np.inf)
    if not distance.all():
        at = np.argmin(abs(distance))
        raise InputError(
            f"The Epstein zeta function has a pole at s = {s[at]:g}, the dimension plus the degree "
            f"of the monomial {tuple(powers[at].tolist())}: the sum diverges like a logarithm. "
            "Use another s."
        )
    moments = abs(_hermite(powers.max(initial=0))[powers, powers // 2]).prod(axis=1)
    mean: Array = 2 * split.mean_factor * moments / (distance * split.volume)
    return mean


@cache
def _hermite(degree: int) -> Reals:
    """The coefficient of k^(n−2j) in (−∂²/4π)^j k^n / j!, as [n, j]."""
    orders = range(degree + 1)
    counts = [[math.perm(n, 2 * j) / math.factorial(j) for j in orders] for n in orders]
    table: Reals = np.array(counts) * (-4 * np.pi) ** -np.arange(degree + 1.0)
    return table


def _tails(orders: Reals, vectors: Reals) -> Reals:
    """G(order, π v²) as [order, vector], computing each distinct order once."""
    rows = {order: row for row, order in enumerate(set(orders.tolist()))}
    table = gamma_tail(np.array(list(rows)), np.pi * squares(vectors))
    return table.take([rows[order] for order in orders.tolist()], axis=0)


def _phase(phase: ArrayLike, dim: int) -> Reals | None:
    """One number for each axis, or None if all are zero."""
    given = np.asarray(phase)
    if (
        given.dtype.kind not in "iuf"
        or given.shape not in ((), (1,), (dim,))
        or not np.isfinite(given).all()
    ):
        raise InputError(
            f"phase={phase!r} does not fit. Give a finite real number, or {dim} of them, in turns "
            "for each lattice vector."
        )
    return given + np.zeros(dim) if given.any() else None


def _pairs(
    s: ArrayLike, monomial: ArrayLike | None, dim: int
) -> tuple[Reals, Integers, tuple[int, ...]]:
    """The exponents [pair] and powers [pair, axis], and the shape that they broadcast to."""
    exponents = np.asarray(s)
    if exponents.dtype.kind not in "iuf" or not (abs(exponents) <= _LARGEST_EXPONENT).all():
        raise InputError(
            f"The exponent s = {s!r} is out of range. Give real numbers between "
            f"−{_LARGEST_EXPONENT} and {_LARGEST_EXPONENT}."
        )
    try:
        powers = np.zeros(dim) if monomial is None else np.atleast_1d(np.asarray(monomial, float))
        shape = np.broadcast_shapes(exponents.shape, powers.shape[:-1])
        whole = (abs(np.rint(powers)) == powers) & (powers <= _LARGEST_POWER)
        valid = powers.shape[-1] == dim and whole.all()
    except (TypeError, ValueError):
        valid = False
    if not valid:
        raise InputError(
            f"The monomial {monomial!r} does not fit. Give {dim} whole powers from 0 to "
            f"{_LARGEST_POWER}, or rows of them that broadcast against s's shape {exponents.shape}."
        )
    rows = (powers + np.zeros((*shape, 1))).reshape(-1, dim).astype(np.intp)
    return (exponents + np.zeros(shape)).ravel(), rows, shape
