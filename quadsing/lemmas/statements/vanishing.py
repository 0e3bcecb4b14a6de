"""Lemma 15 of Xing and Lin, *Inverse volume scaling of finite-size error*.

Let f1 have order γ at 0, and let f2 have order 0 at z and vanish at 0 with its derivatives up to
order s, where γ + s + 1 ≤ 0. Then |error| ≤ C H(f1) H(f2) |z|^-(s+1) m^-(d+γ+s+1).
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax.tree_util import Partial

from quadsing.derivatives.taylor import coefficients
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas import means
from quadsing.lemmas.catalogue import VANISHING
from quadsing.lemmas.checks import LemmaCheck
from quadsing.lemmas.factors import Factor
from quadsing.lemmas.members import Member, as_member
from quadsing.lemmas.statements.measuring import decay, error

NAME = VANISHING.name


def lemma_15(d: int) -> Iterator[LemmaCheck]:
    sizes = [32, 48, 64, 96, 128] if d > 2 else [64, 96, 128, 192, 256]

    def at_fixed_distance(order: float, s: int) -> list[float]:
        f = product(d, order, s, 0.25)
        return [error(f, m) for m in sizes]

    for order, s in {1: [], 2: [(-1, 0)]}.get(d, [(-2, 0), (-2, 1)]):
        # With z two steps from 0 on every mesh, no other power of |z| would give this rate.
        closing = {m: product(d, order, s, 2 / m) for m in sizes}
        rate, case = VANISHING.rate(closing[sizes[0]]), f"γ = {order}, s = {s}"
        yield decay(NAME, d, f"{case}, fixed z", at_fixed_distance(order, s), rate, sizes=sizes)
        ratios = [error(f, m) / VANISHING.prefactor(f) for m, f in closing.items()]
        label = f"{case}, error / (H H |z|^-(s+1)) as z → 0"
        constant = max(ratio * m**rate for ratio, m in zip(ratios, sizes, strict=True))
        yield replace(decay(NAME, d, label, ratios, rate, sizes=sizes), constant=constant)
    if d > 1:
        yield decay(NAME, d, "f2(0) = 0 dropped", at_fixed_distance(-1, -1), d, "broken", sizes)
        yield decay(
            NAME, d, "γ + s + 1 ≤ 0 dropped", at_fixed_distance(-1, 1), d + 1, "broken", sizes
        )


def product(d: int, order: float, s: int, z: float) -> Member:
    """f1 f2 with its exact mean, where f2 is a factor less its first s + 1 terms at 0.

    That factor is singular at (z, ..., z), or for s = 1 on the first axis. Seen from there it is
    nearly flat at 0, so the terms that are taken off stay small, and H(f2) bounded, as z → 0.
    """
    # For s = 0 the leading term is the odd part of f1 times the slope of f2, so both are large.
    f = replace(Factor.standard(d, order), odd=1.0)
    g = replace(Factor.standard(d, 0.0, z * np.eye(d)[0] if s == 1 else z), even=0.0, odd=1.0)
    series = coefficients(g.integrand(), np.zeros(d), np.eye(d), 1)  # [axis, k]
    height, slopes = series[0, 0] * (s >= 0), series[:, 1] * (s >= 1) / (2 * np.pi)
    start = Integrand(Partial(_periodic_tangent, height, slopes), d)
    waves = means.fourier(f, 1)
    sines = np.array([-waves[tuple(1 + step)].imag for step in np.eye(d, dtype=int)])
    exact = means.mean_of_product(f, g) - height * means.mean(f) - slopes @ sines
    factors = f.integrand(), g.integrand() - start
    both = factors[0] * factors[1]
    zeroed = [replace(p, value=0) for p in both.singularities]
    return replace(
        as_member(both),
        exact=exact,
        singularities=zeroed,
        orders=(order, 0, s + 1),
        factors=factors,
    )


def _periodic_tangent(height: Any, slopes: Any, x: Any) -> Any:
    return height + (slopes * jnp.sin(2 * np.pi * x)).sum(-1)
