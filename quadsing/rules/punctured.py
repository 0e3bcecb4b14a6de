"""The punctured trapezoidal rule."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from quadsing.arrays import Array
from quadsing.errors import InputError, TooLargeError
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.singularity import point_in_words
from quadsing.lattices.mesh import Mesh
from quadsing.rules.convolved import can_convolve, convolved_mean
from quadsing.rules.singular_nodes import Puncture, axis_matches, on_every_variable, puncture
from quadsing.runtime.executors import Executor, parallel_map

_CHUNK = 2**15
_MOST_NODES = 10**13
_MOST_SHARES = 64


def trapezoid(
    f: Integrand, mesh: Mesh | Sequence[int], *, executor: Executor | None = None
) -> float | complex:
    """The mean of f over the nodes of a mesh, with each singular node at its declared value.

    Xing and Lin, *Finite-size effects in periodic coupled cluster*, Appendix D. An integrand
    of two variables takes the mesh 𝒳 of one and is summed over 𝒳 × 𝒳, or a mesh of all its
    coordinates. Memory does not grow with the mesh. An executor shares the nodes among its workers.
    A product of up to three factors in x1, x2 and x2 ± x1 is summed by FFT, at the cost of 𝒳 alone.
    """
    require_integrand(f)
    if f.summands:
        return sum(trapezoid(term, mesh, executor=executor) for term in f.summands)
    given = mesh if isinstance(mesh, Mesh) else Mesh(mesh)
    mesh = on_every_variable(given, f.d, f.dim // f.d)
    punctures = tuple(puncture(s, mesh) for s in f.singularities)
    first = Mesh(mesh.shape[: f.d], mesh.shift[: f.d])
    if f.mesh_sum is not None and mesh == on_every_variable(first, f.d, f.dim // f.d):
        mean = np.asarray(f.mesh_sum(first)).item()
    elif can_convolve(f, mesh):
        mean = convolved_mean(f, mesh)
    else:
        mean = _sum(f, mesh, punctures, executor) / mesh.size
    if not cmath.isfinite(mean):
        # Only the chunks look at single nodes, and they name the first that is not finite.
        mean = _accurate_sum(_chunk_sums(f, mesh, punctures, slice(None))) / mesh.size
    return mean if isinstance(mean, complex) else float(mean)


def _sum(
    f: Integrand, mesh: Mesh, punctures: tuple[Puncture, ...], executor: Executor | None
) -> float | complex:
    if mesh.size > _MOST_NODES:
        raise TooLargeError(
            f"The mesh {mesh} has {mesh.size:.2g} nodes, which would take days. Stay below "
            f"{_MOST_NODES:.0e} nodes; `integrate` reaches high accuracy on small meshes."
        )
    sum_share = partial(_sum_share, f, mesh, punctures)
    if executor is None:
        return sum_share(slice(None))
    count = min(_MOST_SHARES, -(-mesh.size // _CHUNK))
    shares = [slice(first, None, count) for first in range(count)]
    return _accurate_sum([np.array(parallel_map(sum_share, shares, executor))])


def _sum_share(
    f: Integrand, mesh: Mesh, punctures: tuple[Puncture, ...], share: slice
) -> float | complex:
    if not f.uses_jax:
        return _accurate_sum(_chunk_sums(f, mesh, punctures, share))
    from quadsing.rules.tiles import tile_sums

    return _accurate_sum(tile_sums(f, mesh, punctures, share))


def _accurate_sum(partial_sums: Iterable[Array]) -> float | complex:
    """Add partial sums with no further loss of digits."""
    parts = []
    for sums in partial_sums:
        if not np.isfinite(sums).all():
            return math.nan
        parts.append(_rounded_once(sums))
    return _rounded_once(np.array(parts))


def _rounded_once(terms: Array) -> float | complex:
    real = math.fsum(terms.real.tolist())
    return complex(real, math.fsum(terms.imag.tolist())) if np.iscomplexobj(terms) else real


def _chunk_sums(
    f: Integrand, mesh: Mesh, punctures: tuple[Puncture, ...], share: slice
) -> Iterator[Array]:
    """Sums over runs of nodes. The function is never called at a punctured node."""
    for start in range(0, mesh.size, _CHUNK)[share]:
        indices = np.unravel_index(np.arange(start, min(start + _CHUNK, mesh.size)), mesh.shape)
        regular = np.ones(len(indices[0]), dtype=bool)
        sums = []
        for singularity, (target, value) in zip(f.singularities, punctures, strict=True):
            matches = axis_matches(indices, mesh.shape, singularity.coefficients, target)
            hit = regular & np.all(matches, axis=0)
            sums.append(value * np.count_nonzero(hit))
            regular &= ~hit
        if regular.any():
            points = (np.stack(indices, axis=-1)[regular] + mesh.shift) / mesh.shape
            values = f(points)
            _require_finite(values, points, mesh)
            sums.append(values.sum())
        yield np.array(sums)


def _require_finite(values: Array, points: Array, mesh: Mesh) -> None:
    for bad in np.flatnonzero(~np.isfinite(values))[:1]:
        node = point_in_words(points[bad])
        raise InputError(
            f"The integrand is {values[bad]} at x = {node}, node {mesh.locate(points[bad])} of "
            f"the mesh {mesh}, and no singularity gives that node a value. Declare it, as in "
            f"Singularity(at={node}, order=...), or shift the mesh."
        )
