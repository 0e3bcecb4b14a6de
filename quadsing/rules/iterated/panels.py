"""Panels on many lines at once, and how those that fail are cut.

Bisection pays two panels for each halving of the distance to a feature. Here a panel with one
rough spot is replaced by a *probe* around that spot, a tenth as long, and so on down. Only then
are the two flanks filled in, by panels that are uniform in the logarithm of the distance.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.rules.iterated.lobatto import NODES, WEIGHTS

#: The `offset` of a panel that is uniform.
FAR = 1e30
#: A flank's panels each span at most this many e-folds of distance.
_LONGEST_FLANK = 5.0


class Panels(NamedTuple):
    """Intervals from `start` to `end`, in either direction; each field is an array [panel].

    Attributes:
        offset: Nodes are graded toward a point this far behind `start`.
        first, last, first_offset: The `start`, `end` and `offset` of the panel that a probe stands
            for. A panel that is no probe stands for itself.
        worst: The largest error of the panels that led to this one.
        plateau: The relative size of the parent's last coefficients, if they looked like noise.
    """

    line: Integers
    start: Reals
    end: Reals
    offset: Reals
    first: Reals
    last: Reals
    first_offset: Reals
    worst: Reals
    plateau: Reals

    @classmethod
    def of(cls, line: Integers, start: Reals, end: Reals, offset: Reals, worst: Reals) -> "Panels":
        return cls(line, start, end, offset, start, end, offset, worst, np.full(len(line), FAR))

    @classmethod
    def between(cls, cuts: Reals, lines: int) -> "Panels":
        """The same uniform panels on each of so many lines."""
        line = np.repeat(np.arange(lines), len(cuts) - 1)
        ends = np.tile(cuts[:-1], lines), np.tile(cuts[1:], lines)
        return cls.of(line, *ends, np.full(len(line), FAR), np.zeros(len(line)))

    @classmethod
    def joined(cls, parts: Iterable["Panels"]) -> "Panels":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def select(self, which: Array) -> "Panels":
        index = np.flatnonzero(which) if which.dtype == bool else which
        return Panels._make(field[index] for field in self)

    @property
    def width(self) -> Reals:
        return abs(self.end - self.start)

    @property
    def folds(self) -> Reals:
        """How many e-folds of distance each panel spans."""
        return np.log1p(self.width / self.offset)

    @property
    def is_probe(self) -> Array:
        probe: Array = (self.start != self.first) | (self.end != self.last)
        return probe

    def rule(self) -> tuple[Reals, Reals]:
        """The nodes and weights, [panel, node]."""
        folds = self.folds
        nodes = np.expm1(folds[:, None] * NODES)
        weights = (nodes + 1) * WEIGHTS
        weights *= (self.offset * folds)[:, None]
        nodes *= np.copysign(self.offset, self.end - self.start)[:, None]
        nodes += self.start[:, None]
        return nodes, weights

    def local(self, x: Reals) -> tuple[Reals, Reals]:
        """A point of each panel as its variable s in [0, 1], and dx/ds there."""
        distance, folds = abs(x - self.start), self.folds
        return np.log1p(distance / self.offset) / folds, (distance + self.offset) * folds

    def divided(self, parts: Integers) -> "Panels":
        """Each panel in so many parts, equal in its own variable."""
        which = np.repeat(np.arange(len(parts)), parts)
        part = np.arange(len(which)) - (np.cumsum(parts) - parts)[which]
        whole, step = self.select(which), (self.folds / parts)[which]
        toward = np.copysign(whole.offset, whole.end - whole.start)
        start, end = (whole.start + toward * np.expm1(step * k) for k in (part, part + 1))
        end = np.where(part + 1 == parts[which], whole.end, end)
        pieces = Panels.of(whole.line, start, end, whole.offset * np.exp(step * part), whole.worst)
        return pieces._replace(plateau=whole.plateau)

    def probes(self, centre: Reals, reach: Reals) -> "Panels":
        """Uniform panels around these points, within what each panel stands for."""
        low, high = np.minimum(self.first, self.last), np.maximum(self.first, self.last)
        room = np.minimum(centre - low, high - centre)
        # Centred if it can be: what a single node has seen must be seen again.
        reach = np.where(room > reach / 4, np.minimum(reach, room), reach)
        reach = np.maximum(reach, 1e-15)
        step = np.copysign(reach, self.last - self.first)
        start, end = (_snapped(centre + sign * step, low, high, reach / 100) for sign in (-1, 1))
        return self._replace(start=start, end=end, offset=np.full(len(centre), FAR))

    def flanks(self, graded: Array) -> "Panels":
        """Panels for the rest of what these probes stand for, `graded` [side, probe] or not."""
        behind, ahead = np.where(graded, self.width / 2, FAR)
        # The panel that was replaced may have been graded toward a feature of its own.
        shared = self.first_offset < abs(self.start - self.first) / 4
        meeting = np.where(shared, (self.first + self.start) / 2, self.first)
        sides = Panels.joined(
            Panels.of(self.line, start, end, offset, self.worst)
            for start, end, offset in (
                (self.first, meeting, self.first_offset),
                (self.start, meeting, behind),
                (self.end, self.last, ahead),
            )
        )
        sides = sides.select(sides.start != sides.end)
        return sides.divided(np.ceil(sides.folds / _LONGEST_FLANK).astype(np.intp))


def _snapped(x: Reals, low: Reals, high: Reals, margin: Reals) -> Reals:
    return np.where(x < low + margin, low, np.where(x > high - margin, high, x))
