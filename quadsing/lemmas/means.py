"""Exact means of factors and of their products, to about thirteen digits.

By s^-a = ∫ t^(a−1) e^(−ts) dt / Γ(a), a power of s = Σ_i w_i sin² πy_i is a mixture of products
over the axes. Every integral that remains is smooth and one-dimensional, so none of these
values relies on the lemmas that they serve to test.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Array, Reals
from quadsing.integrands.singularity import FORMS, Singularity
from quadsing.lemmas.factors import Block, Factor, Ripple, Smooth
from quadsing.rates.extrapolation import extrapolate

_DEPTH = 55.0  # e^-55 is negligible even beside a high power
_NODES = 56
_LARGEST_LOG = 60.0


def mean_of_blocks(blocks: Sequence[tuple[str | None, Block]]) -> float:
    """The mean of a product of blocks, each a function of its own form; NaN if none is known."""
    by_form: dict[str | None, list[Block]] = {}
    for form, block in blocks:
        by_form.setdefault(form, []).append(block)
    # Any two of the forms are independent and uniform.
    if len(by_form) <= 2:
        return math.prod(map(_mean_in_one_variable, by_form.values()))
    coupling = "x2+x1" if "x2+x1" in by_form else "x2-x1"
    match [by_form.get(form) for form in ("x1", "x2", coupling)]:
        case [Factor() as f], [Factor() as g], [Factor() | Ripple() as h] if len(blocks) == 3:
            sign = FORMS[coupling][0]
            crossed = isinstance(h, Ripple) or _coincide(h.at, np.add(g.at, sign * np.array(f.at)))
            if crossed and not _logarithmic(f, g, h):
                return mean_of_coupled(f, g, h, sign)
    return math.nan


def _mean_in_one_variable(blocks: list[Block]) -> float:
    match blocks:
        case [Ripple() | Smooth() as smooth]:
            return abs(smooth.integrand().exact or 0)
        case [Factor() as f] if not _logarithmic(f):
            return mean(f)
        case [Factor() as f, Factor() as g] if not _logarithmic(f, g) and not _coincide(f.at, g.at):
            return mean_of_product(f, g)
    return math.nan


def _logarithmic(*blocks: Block) -> bool:
    return any(s.logarithm for block in blocks for s in block.singularities())


def _coincide(first: ArrayLike, second: ArrayLike) -> bool:
    return Singularity(first, 0).coincides(Singularity(second, 0))


def mean(factor: Factor) -> float:
    return float(fourier(factor, 0).real.item())


def fourier(factor: Factor | Ripple, most: int) -> Array:
    """The means of f(at + y) e^(−2πi n·y) for −most ≤ n_i ≤ most, [n_1, ..., n_d]."""
    waves = np.arange(-most, most + 1)
    if isinstance(factor, Ripple):
        lines = [
            (waves == 0) + (abs(waves) == 1) * height / 2 * np.exp(1j * waves * phase)
            for height, phase in zip(factor.heights, factor.phases, strict=True)
        ]
        return _sum_of_outer_products(np.ones(1), [line[None] for line in lines])
    t, weights = _mixture(factor)
    terms = list(_terms(factor))
    tables = []  # [axis][term and t, n]
    for axis, w in enumerate(factor.weights):
        y, measure = _window(t * w, _NODES + 2 * most)
        profiles = _profiles(factor, axis, t, y, [powers[axis] for _, powers in terms]) * measure
        by_t = profiles.swapaxes(0, 1) @ np.exp(-2j * np.pi * y[..., None] * waves)
        tables.append(by_t.swapaxes(0, 1).reshape(-1, len(waves)))
    means = _sum_of_outer_products(np.outer([c for c, _ in terms], weights).ravel(), tables)
    means[(most,) * means.ndim] += factor.constant
    return means


def mean_of_product(f: Factor, g: Factor) -> float:
    """The mean of f g, for distinct singular points."""
    (t, by_t), (u, by_u) = _mixture(f), _mixture(g)
    t, u = (grid.ravel() for grid in np.meshgrid(t, u, indexing="ij"))
    # Along an axis, a sin² π(x − z1) + b sin² π(x − z2) = depth + |well| sin² π(x − centre).
    a, b = np.outer(f.weights, t), np.outer(g.weights, u)
    turn = np.exp(2j * np.pi * np.subtract(g.at, f.at))[:, None]
    well = abs(a + b * turn)
    depth = (a * b * abs(turn - 1) ** 2 / (2 * (a + b + well))).sum(axis=0)
    near = depth < 2 * _DEPTH
    (f_scales, f_powers), (g_scales, g_powers) = (zip(*_terms(h), strict=True) for h in (f, g))
    products = (np.outer(by_t, by_u).ravel() * np.exp(-depth))[near, None, None]  # [t and u, f, g]
    for axis in range(len(f.at)):
        y, measure = _window(well[axis, near], _NODES)
        # The centre as seen from each point, so that tiny offsets keep their digits.
        from_f = np.angle(a + b * turn)[axis, near, None] / (2 * np.pi)
        from_g = np.angle(b + a / turn)[axis, near, None] / (2 * np.pi)
        left = _profiles(f, axis, t[near], y + from_f, [k[axis] for k in f_powers]) * measure
        right = _profiles(g, axis, u[near], y + from_g, [k[axis] for k in g_powers])
        products = products * (left.transpose(1, 0, 2) @ right.transpose(1, 2, 0))
    singular = np.array(f_scales) @ products.sum(axis=0) @ np.array(g_scales)
    return float(singular + g.constant * mean(f) + f.constant * mean(replace(g, constant=0.0)))


def mean_of_coupled(f: Factor, g: Factor, h: Factor | Ripple, sign: int) -> float:
    """The mean of f(x1) g(x2) h(x2 + sign x1), by Parseval's identity.

    A singular h must be singular where the sets of f and g cross. The tail of the series then
    has known powers, and is extrapolated.
    """
    d = len(f.at)
    most = 1 if isinstance(h, Ripple) else {1: 96, 2: 48, 3: 28}.get(d, 10)
    first = fourier(f, most)
    terms = (np.flip(first) if sign > 0 else first) * np.flip(fourier(g, most)) * fourier(h, most)
    waves = np.indices(terms.shape) - most
    if isinstance(h, Ripple):
        crossing = np.add(g.at, sign * np.array(f.at))
        return float((terms * np.exp(2j * np.pi * np.tensordot(crossing, waves, 1))).sum().real)
    partial_sums = np.cumsum(np.bincount(abs(waves).max(axis=0).ravel(), terms.real.ravel()))
    boxes = np.unique(np.geomspace(most / 3.5, most, 12).round().astype(int))
    powers = 2 * d + f.order + g.order + h.order + np.arange(8)
    return extrapolate(boxes + 0.5, partial_sums[boxes], powers).value


def _mixture(factor: Factor) -> tuple[Reals, Reals]:
    """Nodes and weights for ∫ t^(−γ/2) F(t) dt / t, where F(t) → const t^(−d/2).

    The trapezoidal rule in log t, with both tails compressed double-exponentially.
    """
    v, step = np.linspace(-7.5, 25.0, 131, retstep=True)
    logs = v - np.exp(-3 - v) + np.exp(v - 17)
    weights = step * (1 + np.exp(-3 - v) + np.exp(v - 17))
    inner = logs < _LARGEST_LOG
    decay = (len(factor.at) + factor.order) / 2
    tail = weights[~inner] @ np.exp(-decay * (logs[~inner] - _LARGEST_LOG))
    t = np.exp(np.append(logs[inner], _LARGEST_LOG))
    return t, np.append(weights[inner], tail) * t ** (-factor.order / 2)


def _terms(factor: Factor) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Pairs (c, k) whose products c Π_i p(k_i) e^(−ts), mixed over t, add up to the factor.

    p(k) is (√(t w) sin πy)^k, times cos πy if k is odd. A power of s above −½ is written as a
    polynomial times a lower power.
    """
    d = len(factor.at)
    for size, sines in (1.0, 0), (factor.odd, 1), (factor.even, 4):
        power = (factor.order - sines) / 2
        degree = max(0, math.ceil(power + 0.5))
        for axes in itertools.combinations_with_replacement(range(d), degree) if size else ():
            counts = [axes.count(axis) for axis in range(d)]
            ways = math.factorial(degree) / math.prod(map(math.factorial, counts))
            powers = (2 * counts[0] + sines, *(2 * count for count in counts[1:]))
            yield size * ways / math.gamma(degree - power), powers


def _window(well: Reals, count: int) -> tuple[Reals, Reals]:
    """Nodes and weights [t, node] for the mean of e^(−well sin² πy) times a smooth function."""
    reach = np.arcsin(np.sqrt(_DEPTH / np.maximum(well, _DEPTH)))[:, None] / np.pi
    y = reach * (np.arange(1 - count, count, 2) / count)
    return y, 2 * reach / count * np.exp(-well[:, None] * np.sin(np.pi * y) ** 2)


def _profiles(factor: Factor, axis: int, t: Reals, y: Reals, powers: Sequence[int]) -> Reals:
    """p(k) times the ripple along one axis, [term, t, node]."""
    sine = np.sqrt(t * factor.weights[axis])[:, None] * np.sin(np.pi * y)
    ripple = 1 + factor.ripple.heights[axis] * np.cos(2 * np.pi * y + factor.ripple.phases[axis])
    even = list(itertools.accumulate([ripple, *[sine**2] * (max(powers) // 2)], np.multiply))
    return np.array([even[k // 2] * (sine * np.cos(np.pi * y) if k % 2 else 1) for k in powers])


def _sum_of_outer_products(weights: Array, tables: Sequence[Array]) -> Array:
    """Σ_j weights[j] Π_i tables[i][j, n_i], [n_1, ..., n_d]."""
    rows = weights[:, None]
    for table in tables[:-1]:
        rows = (rows[:, :, None] * table[:, None, :]).reshape(len(weights), -1)
    total: Array = rows.T @ tables[-1]
    return total.reshape([table.shape[1] for table in tables])
