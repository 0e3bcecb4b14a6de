"""The meshes of a convergence study."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Reals
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.mesh import ROUNDING, Mesh
from quadsing.rates.record import mesh_sizes

#: By the number of axes that the rule loops over: a finest mesh that takes under a second.
_FINEST = {1: 512, 2: 128, 3: 64, 4: 48}


def cubic_meshes(f: Integrand, sizes: Iterable[int], shift: ArrayLike = 0.0) -> list[Mesh]:
    return [Mesh((m,) * f.d, shift) for m in sorted(mesh_sizes(sizes))]


def suitable_meshes(f: Integrand, shift: ArrayLike = 0.0) -> list[Mesh]:
    """Meshes fine enough to show a rate, with nodes on every singularity if that is possible."""
    finest, origin = _finest(f), anchor(f)
    if not f.singularities:
        sizes = np.geomspace(4, min(finest, 96), 10)
    else:
        sizes = finest / (2 if finest == _FINEST[1] else math.sqrt(2)) ** np.arange(5.0, -1, -1)
    period = _period(f, origin) or 1
    counts = [0]
    for m in sizes:
        counts.append(max(round(m / period) * period, counts[-1] + period))
    steps = Mesh((1,) * f.d, shift).shift
    return [Mesh((m,) * f.d, steps + m * origin) for m in counts[1:]]


def anchor(f: Integrand) -> Reals:
    """The point that `suitable_meshes` pass through: 0, or else the strongest singularity."""
    origin = np.zeros(f.d)
    own = [s for s in f.singularities if s.on in (None, "x1", "x2")]
    return origin if _period(f, origin) or not own else np.array(min(own, key=lambda s: s.order).at)


def _finest(f: Integrand) -> int:
    axes = f.d if f.has_own_rule else f.dim
    return _FINEST.get(axes, int(2 ** (27 / axes)))


def _period(f: Integrand, origin: Reals) -> int | None:
    """The least m whose mesh through `origin` holds every singularity, if it is small enough."""
    places = [x for s in f.singularities for x in s.at - sum(s.coefficients) * origin]
    fractions = [Fraction(x).limit_denominator(1000) for x in places]
    period = math.lcm(*(fraction.denominator for fraction in fractions))
    exact = np.allclose(np.array(fractions, dtype=float), places, rtol=0, atol=ROUNDING)
    return period if exact and period <= max(_finest(f) / 5, 4) else None
