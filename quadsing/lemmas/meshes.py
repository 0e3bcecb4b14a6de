"""The meshes of a convergence study."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Reals
from quadsing.errors import TooLargeError
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.mesh import ROUNDING, Mesh
from quadsing.rates.record import mesh_sizes

#: By the number of axes that the rule loops over: a finest mesh that takes under a second.
_FINEST = {1: 512, 2: 128, 3: 64, 4: 48}
#: Refinement ends at this many times the nodes of that mesh, or at the most nodes.
_REFINEMENT, _MOST_NODES = 256, 2**25
#: Nodes times axes in one study: minutes of work unless the sizes are given, and then an hour.
_MOST_UNASKED, _MOST_ASKED = 2 * 10**10, 5 * 10**11


def cubic_meshes(f: Integrand, sizes: Iterable[int], shift: ArrayLike = 0.0) -> list[Mesh]:
    meshes = [Mesh((m,) * f.d, shift) for m in sorted(mesh_sizes(sizes))]
    return _affordable(f, meshes, _MOST_ASKED)


def suitable_meshes(f: Integrand, shift: ArrayLike = 0.0, finest: int = 0) -> list[Mesh]:
    """Meshes fine enough to show a rate, with nodes on every singularity if that is possible.

    A caller in a hurry can ask for a smaller `finest` one.
    """
    finest = finest or finest_size(f)
    if not f.singularities:
        sizes = np.geomspace(4, min(finest, 96), 10)
    else:
        sizes = finest / (2 if finest == _FINEST[1] else math.sqrt(2)) ** np.arange(5.0, -1, -1)
    return _affordable(f, through_singularities(f, sizes, shift, finest), _MOST_UNASKED)


def finer_meshes(f: Integrand, beyond: int, shift: ArrayLike = 0.0) -> list[Mesh]:
    """The meshes that continue `suitable_meshes`, as far as the budget of nodes allows."""
    most = min(_REFINEMENT * finest_size(f) ** looped_axes(f), _MOST_NODES) ** (1 / looped_axes(f))
    # An irrational ratio, so that no mesh repeats the nodes, and with them the luck, of another.
    sizes = beyond * (math.e / 2) ** np.arange(1, 30)
    return through_singularities(f, sizes[sizes <= most], shift, finest_size(f), beyond)


def _affordable(f: Integrand, meshes: list[Mesh], most: int) -> list[Mesh]:
    axes, sizes = looped_axes(f), [mesh.shape[0] for mesh in meshes]
    if axes * sum(m**axes for m in sizes) > most:
        raise TooLargeError(
            f"In {axes} dimensions the sizes {sizes} reach 10^{axes * math.log10(sizes[-1]):.0f} "
            "nodes, too many for a study. Give smaller `sizes`, or pass values of `trapezoid` "
            "with an executor to `Convergence.from_values`."
        )
    return meshes


def through_singularities(
    f: Integrand, sizes: Iterable[float], shift: ArrayLike, finest: int, m: int = 0
) -> list[Mesh]:
    """Meshes beyond m and near these sizes, that lie as `suitable_meshes` up to `finest` do."""
    origin, steps = anchor(f, finest), Mesh((1,) * f.d, shift).shift
    period, meshes = _period(f, origin, finest) or 1, []
    for size in sizes:
        m = max(round(size / period) * period, m + period)
        meshes.append(Mesh((m,) * f.d, steps + m * origin))
    return meshes


def anchor(f: Integrand, finest: int = 0) -> Reals:
    """The point that `suitable_meshes` pass through: 0, or else the strongest singularity."""
    origin = np.zeros(f.d)
    own = [s for s in f.singularities if s.on in (None, "x1", "x2")]
    if _period(f, origin, finest or finest_size(f)) or not own:
        return origin
    return np.array(min(own, key=lambda s: s.order).at)


def looped_axes(f: Integrand) -> int:
    """The rule on m points an axis costs m to this power."""
    return f.d if f.has_own_rule or f.is_convolution else f.dim


def finest_size(f: Integrand) -> int:
    return _FINEST.get(looped_axes(f), int(2 ** (27 / looped_axes(f))))


def _period(f: Integrand, origin: Reals, finest: int) -> int | None:
    """The least m whose mesh through `origin` holds every singularity, if it is small enough."""
    places = [x for s in f.singularities for x in s.at - sum(s.coefficients) * origin]
    fractions = [Fraction(x).limit_denominator(1000) for x in places]
    period = math.lcm(*(fraction.denominator for fraction in fractions))
    exact = np.allclose(np.array(fractions, dtype=float), places, rtol=0, atol=ROUNDING)
    return period if exact and period <= max(finest / 5, 4) else None
