"""The upper incomplete gamma function at every real order, which SciPy has only for a > 0."""

import numpy as np
from scipy import special

from quadsing.arrays import Reals

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(30)
_DECAY = 38.0  # e^−38 is below rounding
_TAYLOR = np.arange(20)


def gamma_tail(a: Reals, x: Reals) -> Reals:
    """G(a, x) = Γ(a, x) / x^a = ∫₁^∞ t^(a−1) e^(−xt) dt, for any real a and x > 0, as [a, x]."""
    table = np.empty((len(a), len(x)))
    for row, order in zip(table, a.tolist(), strict=True):
        if order > 0:
            row[:] = special.gammaincc(order, x) * special.gamma(order) * x**-order
        else:
            row[:] = _by_quadrature(order, np.maximum(x, 1.0))
            if (small := x < 1).any():
                row[small] = row[small] * x[small] ** -order + _up_to_one(order, x[small])
    return table


def _by_quadrature(a: float, x: Reals) -> Reals:
    """G for a ≤ 0 and x ≥ 1, with t = e^u. A recurrence in a would cancel near the integers."""
    half = np.minimum(np.log1p(_DECAY / x), _DECAY / (x - a)) / 2
    u = half[:, None] * (1 + _NODES)
    tail: Reals = np.exp(-x) * half * (np.exp(a * u - x[:, None] * np.expm1(u)) @ _WEIGHTS)
    return tail


def _up_to_one(a: float, x: Reals) -> Reals:
    """x^−a ∫ₓ¹ t^(a−1) e^(−t) dt = Σ (−1)^n / n! · (x^−a − x^n) / (a + n), safe at a = −n."""
    log = np.log(x)[:, None]
    terms = -log * x[:, None] ** np.minimum(-a, _TAYLOR) * special.exprel(abs(a + _TAYLOR) * log)
    integral: Reals = terms @ ((-1.0) ** _TAYLOR * special.rgamma(_TAYLOR + 1))
    return integral
