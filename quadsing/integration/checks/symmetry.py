"""The mirrors and swaps of axes that leave a function as it is, read off a whole mesh."""

import itertools
from functools import lru_cache

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.integration.job import Job
from quadsing.rules.folded import Symmetry, bent_line

#: Points an axis. The mesh is fine enough to show a feature that breaks a symmetry.
_SIZES = {2: 96, 3: 20, 4: 12, 5: 8, 6: 6}
_EQUAL = 2e-14


def symmetry_of(job: Job, centre: tuple[float, ...]) -> Symmetry:
    m = _SIZES.get(job.dim, 4)
    if job.dim == 1 or m**job.dim > min(job.budget.left / 2, 2e6):
        return Symmetry(centre)
    values = job.f(_mesh(centre, m))
    slack = _EQUAL * abs(values).sum()

    def keeps(image: Array) -> bool:
        with np.errstate(invalid="ignore"):
            return bool(abs(values - image).sum() <= slack < np.inf)

    mirrors = frozenset(axis for axis in range(job.dim) if keeps(np.flip(values, axis)))
    groups = {axis: [axis] for axis in range(job.dim)}
    for a, b in itertools.combinations(range(job.dim), 2):
        open_ = a in groups and b in groups and (a in mirrors) == (b in mirrors)
        if open_ and keeps(np.swapaxes(values, a, b)):
            groups[a] += groups.pop(b)
    return Symmetry(centre, mirrors, tuple(tuple(g) for g in groups.values() if len(g) > 1))


@lru_cache(maxsize=4)
def _mesh(centre: tuple[float, ...], m: int) -> Reals:
    lines = [(bent_line(m)[0] + c) % 1 for c in centre]
    return np.stack(np.meshgrid(*lines, indexing="ij"), axis=-1)
