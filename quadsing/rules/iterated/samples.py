"""Values of the function, or of inner integrals with their errors."""

from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.rules.iterated import lobatto
from quadsing.rules.iterated.panels import Panels


class Samples(NamedTuple):
    """Values [component, ...] and their errors [...], which are a single 0 for exact values.

    `jitter` is the part of the error that comes from rounding the nodes. It is independent from
    one node to the next, so it adds in quadrature.
    """

    values: Array
    error: Reals
    jitter: Reals

    def weighted_errors(self, weights: Reals) -> Reals:
        """For each panel: its nodes' errors in all, the largest of them, and their jitter."""
        if not self.error.ndim:
            return np.zeros((3, len(weights)))
        errors = self.error * weights
        jitter = np.linalg.norm(self.jitter * weights, axis=1)
        return np.array([errors.sum(axis=1), errors.max(axis=1), jitter])


class Sentinels(NamedTuple):
    """Single samples [line, sentinel] that the panel over each must reproduce; NaN for none."""

    at: Reals
    samples: Samples

    def missed(self, panels: Panels, terms: Array, which: Array) -> tuple[Reals, Reals]:
        """The largest integral that a sentinel shows a panel to have missed, and its place."""
        miss, place = np.zeros((2, len(panels.line)))
        if not self.at.size:
            return miss, place
        k = np.flatnonzero(which)
        at = self.at[panels.line[k]]
        row, j = np.nonzero((at - panels.start[k, None]) * (panels.end[k, None] - at) > 0)
        k, at = k[row], at[row, j]
        s, stretch = panels.select(k).local(at)
        values, error, jitter = (field[..., panels.line[k], j] for field in self.samples)
        apart = abs(lobatto.interpolate(terms[:, k], s) - values * stretch).max(axis=0)
        gap = np.pi / lobatto.ORDER * np.sqrt(abs(s * (1 - s)))
        each = (apart - (error + 4 * jitter) * stretch) * gap
        np.maximum.at(miss, k, each)
        largest = each == miss[k]
        place[k[largest]] = at[largest]
        return miss, place
