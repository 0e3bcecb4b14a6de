"""What one line has found, told to its neighbours.

Near a tangent, a line crosses a Fermi sea in a sliver that no fixed nodes would hit. But the line
beside it crossed a wider one, and its middle lies in this one too. So each integral leaves a
*sketch*: a few marks on its axis, each with the sketch of the inner integral there. A sketch is a
row of numbers, the marks first, with NaN where there are none.
"""

import numpy as np

from quadsing.arrays import Array, Integers, Reals

MARKS = 8
#: Features closer than this may merge or vanish together. Marks this close are the same one.
_NEAR = 0.12


def sketch_size(axes: int) -> int:
    return MARKS * (1 + sketch_size(axes - 1)) if axes else 0


def marks_of(line: Integers, at: Reals, lines: int) -> Reals:
    """[line, mark]: the middles of the closest pairs of features, and then the features."""
    order = np.lexsort((at, line))
    line, at = line[order], at[order]
    following = np.arange(1, len(line) + 1)
    last = np.flatnonzero(np.diff(line, append=-1))
    following[last] = np.searchsorted(line, line[last])
    gap = (at[following] - at) % 1
    pair = (gap > 0) & (gap < _NEAR)
    rank = np.concatenate([gap[pair], 2 - gap])
    line, at = np.concatenate([line[pair], line]), np.concatenate([(at + gap / 2)[pair], at])
    order = np.lexsort((rank, line))
    line, at = line[order], at[order]
    column = np.arange(len(line)) - np.searchsorted(line, line)
    marks, kept = np.full((lines, MARKS), np.nan), column < MARKS
    marks[line[kept], column[kept]] = at[kept]
    return marks


def marks_at(points: Reals) -> tuple[Reals, Reals]:
    """Points [point, axis] as the marks of one line, with their inner sketches.

    They are nudged, since a line right through a singular point may have no finite integral.
    """
    dim = points.shape[1]
    points = points + 1e-11 * np.sqrt(np.arange(2, dim + 2))
    inner = np.full((len(points), sketch_size(dim - 1)), np.nan)
    inner[:, MARKS * np.arange(dim - 1)] = points[:, 1:]
    return points[None, :, 0], inner[None]


def hints_between(left: Reals, right: Reals, fraction: Reals) -> tuple[Reals, Reals]:
    """Marks [line, mark] and their inner sketches, for lines between two sketches."""
    (a, inner_a), (b, inner_b) = _opened(left), _opened(right)
    moved = a[:, :0]
    if a.size and b.size:
        steps = _steps(a, b)
        step = np.take_along_axis(steps, abs(steps).argmin(axis=2)[..., None], 2)[..., 0]
        moved = np.where(abs(step) < _NEAR, a + fraction[:, None] * step, np.nan)
        # Where the marks pair off, those of either side add nothing to the ones between.
        count = np.isfinite(moved).sum(axis=1)
        paired = (count == np.isfinite(a).sum(axis=1)) & (count == np.isfinite(b).sum(axis=1))
        a, b = (np.where(paired[:, None], np.nan, marks) for marks in (a, b))
    inner = [inner_a, inner_b, inner_a[:, : moved.shape[1]]]
    return np.hstack([a, b, moved]), np.hstack(inner)


def lacks(own: Reals, other: Reals) -> Array:
    """Whether the other sketch has more marks, and one of them far from all of its own."""
    more: Array = np.isfinite(other[:, :MARKS]).sum(1) > np.isfinite(own[:, :MARKS]).sum(1)
    steps = _steps(other[more, :MARKS], own[more, :MARKS])
    alone = (abs(steps).min(axis=2) > _NEAR / 4) & np.isfinite(other[more, :MARKS])
    more[more] = alone.any(axis=1)
    return more


def _opened(sketches: Reals) -> tuple[Reals, Reals]:
    used = np.count_nonzero(np.isfinite(sketches[:, :MARKS]).any(axis=0))
    inner = sketches[:, MARKS:].reshape(len(sketches), MARKS, sketches.shape[1] // MARKS - 1)
    return sketches[:, :used], inner[:, :used]


def _steps(a: Reals, b: Reals) -> Reals:
    """From each mark of a to each of b, around the circle; 1 where either is missing."""
    steps = b[:, None] - a[:, :, None]
    steps -= np.rint(steps)
    return np.where(np.isnan(steps), 1.0, steps)


class Atlas:
    """The sketches of the inner integrals so far, in order along each line."""

    def __init__(self, axes: int) -> None:
        self.keys, self.sketches = np.empty(0), np.empty((0, sketch_size(axes)))

    def add(self, line: Integers, at: Reals, sketches: Reals) -> None:
        marked = np.isfinite(sketches[:, 0])
        keys = np.concatenate([self.keys, _key(line, at)[marked]])
        order = np.argsort(keys, kind="stable")
        self.keys = keys[order]
        self.sketches = np.concatenate([self.sketches, sketches[marked]])[order]

    def around(self, line: Integers, at: Reals) -> tuple[Reals, Reals, Reals]:
        """The sketches on either side of each point, and how far along it lies between them."""
        if not len(self.keys):
            blank = np.full((len(line), self.sketches.shape[1]), np.nan)
            return blank, blank, np.zeros(len(line))
        keys = _key(line, at)
        after = np.searchsorted(self.keys, keys)
        sides = np.clip([after - 1, after], 0, len(self.keys) - 1)
        sketches, (low, high) = self.sketches[sides], self.keys[sides]
        sketches[np.rint(self.keys[sides] / 8) != line] = np.nan
        return sketches[0], sketches[1], np.clip((keys - low) / (high - low + 1e-300), 0, 1)

    def nearest(self, line: Integers, at: Reals) -> Reals:
        left, right, fraction = self.around(line, at)
        return np.where((np.isnan(right[:, 0]) | (fraction < 0.5))[:, None], left, right)


def _key(line: Integers, at: Reals) -> Reals:
    return 8.0 * line + at
