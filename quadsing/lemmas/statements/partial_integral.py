"""Lemma 11 of Xing and Lin, *Finite-size effects in periodic coupled cluster*.

F(y) = mean over x of f(x) g(x − y) is singular at y = 0. At |y| = 1/m its non-smooth part is like
m^-order, so the order is measured as a rate.
"""

from collections.abc import Iterator

import numpy as np

from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.singularity import Singularity
from quadsing.lemmas.checks import LemmaCheck
from quadsing.lemmas.factors import Factor
from quadsing.lemmas.means import mean_of_product
from quadsing.lemmas.statements.measuring import decay
from quadsing.rates.record import Convergence

_SIZES = (64, 128, 256, 512, 1024)


def lemma_11(d: int) -> Iterator[LemmaCheck]:
    """F grows as a power, grows as a logarithm, or stays bounded, as its class says."""
    for total in -d - 0.5, -d, -d + 0.25:
        first, second = total / 2 - 0.1, total / 2 + 0.1
        sets = [Singularity(on="x2", order=first), Singularity(on="x2-x1", order=second)]
        [point] = SingularityClass(sets, d).integrated().singularities
        label = f"order of the partial integral for γ = {first:g}, {second:g}"
        powers = point.order + np.array([0, 0.75, 1, 2])
        values = _approach(d, first, second)
        record = Convergence.from_values(_SIZES, values, point.order, None, d, powers, label)
        yield LemmaCheck("11", d, record)
    # The printed order max(γ1, γ2) would make F vanish at 0.
    yield decay("11", d, "γ1, γ2 ≤ 0 dropped", _approach(d, 1, 1), 1, "broken", _SIZES)


def _approach(d: int, first: float, second: float) -> list[float]:
    direction = np.arange(1, d + 1) / np.linalg.norm(np.arange(1, d + 1))
    f = Factor.standard(d, first)
    return [mean_of_product(f, Factor.standard(d, second, direction / m)) for m in _SIZES]
