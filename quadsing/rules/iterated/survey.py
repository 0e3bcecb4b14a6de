"""How finely each axis must be cut at first, so that no ridge falls between the nodes.

A pole is seen from afar, but a thin shell or a narrow Gaussian only by a node that hits it. So
random lines are integrated twice, on few panels and on four times as many, until the two agree.
"""

from collections.abc import Mapping

import numpy as np

from quadsing.arrays import Reals
from quadsing.rules.iterated.lines import line_means
from quadsing.rules.iterated.lobatto import ORDER
from quadsing.rules.iterated.sampler import Sampler

_FIRST_PANELS = {1: 96, 2: 12, 3: 3}
_LINES = {1: 1, 2: 32}


def first_cuts(f: Sampler, tol: float, mirrors: Mapping[int, float], seed: int) -> list[Reals]:
    """The ends of the first panels on each axis."""
    rng = np.random.default_rng([f.dim, seed])
    affordable = int((f.allowed / 12) ** (1 / f.dim) / ORDER)
    counts = [max(min(_FIRST_PANELS.get(f.dim, 2), affordable), 1)] * f.dim
    for axis in reversed(range(f.dim)):
        needed = _panels_needed(f, axis, counts[axis], tol, rng)
        if needed > counts[axis]:  # A ridge that this axis crosses is gone from the outer ones.
            counts[axis] = needed
            break
    return [_cuts(count, rng, mirrors.get(axis)) for axis, count in enumerate(counts)]


def _panels_needed(f: Sampler, axis: int, count: int, tol: float, rng: np.random.Generator) -> int:
    lines = max(min(_LINES.get(f.dim, 128), int(f.allowed / (200 * count * ORDER))), 1)
    order = [*np.delete(np.arange(f.dim), axis), axis]
    outer = rng.random((f.dim - 1, lines))

    def means(count: int) -> tuple[Reals, Reals]:
        cuts, none = [_cuts(count, rng, None)] * f.dim, np.empty((lines, 0, 0))
        with f.in_order(order):
            found, _ = line_means(f, cuts, outer, np.full(lines, tol), none.sum(axis=2), none)
        return found.values, found.error + 4 * found.jitter

    needed, (coarse, coarse_error) = count, means(count)
    while True:
        fine, fine_error = means(count := 4 * count)
        if (abs(fine - coarse).max(axis=0) <= tol + 10 * (coarse_error + fine_error)).all():
            return needed
        # The fewest lines that the outer integrals will need tell whether this can be afforded.
        f.require(count * ORDER * (_FIRST_PANELS.get(f.dim, 2) * ORDER) ** (f.dim - 1))
        needed, coarse, coarse_error = 2 * count, fine, fine_error


def _cuts(count: int, rng: np.random.Generator, mirror: float | None) -> Reals:
    """Uneven, so that no node falls on a diagonal. With a mirror, half of the period suffices."""
    start, length = rng.uniform(-0.44, -0.40), 1.0
    if mirror is not None:
        count, start, length = (count + 1) // 2, mirror, 0.5
    steps = np.arange(count + 1) + np.pad(rng.uniform(-0.05, 0.05, count - 1), 1)
    cuts: Reals = start + length * steps / count
    return cuts
