"""Adaptive integration along one axis, on a whole batch of lines in step."""

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.rules.iterated import landmarks
from quadsing.rules.iterated.homing import home
from quadsing.rules.iterated.judging import Verdict, judge
from quadsing.rules.iterated.lobatto import ORDER, curved_ends
from quadsing.rules.iterated.panels import Panels
from quadsing.rules.iterated.sampler import OutOfBudget, Sampler
from quadsing.rules.iterated.samples import Samples, Sentinels

#: Lines in a batch, by the number of axes that are left to each. This bounds the memory.
_BATCH = {1: 2048, 2: 128}
_MOST_PANELS = 2**20
_MOST_SWEEPS = 12


def line_means(
    f: Sampler, cuts: list[Reals], outer: Reals, tol: Reals, marks: Reals, inner: Reals
) -> tuple[Samples, Reals]:
    """The means over all axes after `outer` [axis, line], each to its `tol`, and their sketches.

    `cuts` are the ends of the first panels on each axis. `marks` [line, mark] are places to look at
    on the next axis, and `inner` their sketches.
    """
    batch = _BATCH.get(len(cuts) - len(outer), 8) * 4 // (3 + len(f.scales))
    batch = max(batch * 16 // max(len(cuts[len(outer)]), 16), 1)
    parts = [slice(start, start + batch) for start in range(0, len(tol), batch)]
    done = [_Lines(f, cuts, outer[:, k], tol[k]).run(marks[k], inner[k]) for k in parts]
    fields = zip(*(means for means, _ in done), strict=True)
    means = Samples(*(np.concatenate(field, axis=-1) for field in fields))
    return means, np.concatenate([sketches for _, sketches in done])


class _Lines:
    """One batch. Each round samples all open panels at once, and accepts, probes or halves each."""

    def __init__(self, f: Sampler, cuts: list[Reals], outer: Reals, tol: Reals) -> None:
        self.f, self.all_cuts, self.outer, self.tol = f, cuts, outer, tol
        self.cuts, self.components = cuts[len(outer)], len(f.scales)
        self.inner_axes = len(cuts) - len(outer) - 1
        self.atlas = landmarks.Atlas(self.inner_axes)

    def run(self, marks: Reals, inner: Reals) -> tuple[Samples, Reals]:
        lines = len(self.tol)
        sentinels = self._sentinels(marks, inner)
        panels = Panels.between(self.cuts, lines)
        values = np.zeros((lines, self.components))
        error, variance, count = np.zeros((3, lines))
        features = []
        while len(panels.line):
            if len(panels.line) * self.components > _MOST_PANELS:
                raise OutOfBudget
            pending = np.bincount(panels.line, minlength=lines)
            share = (self.tol / ((count + pending) / 2 + 3))[panels.line]
            x, weights = panels.rule()
            samples = self._sample(panels.line, x, weights, share)
            verdict = judge(panels, x, weights, samples, share, sentinels)

            line, integral = panels.line[verdict.accept], verdict.integral
            np.add.at(values, line, integral.values.T[verdict.accept])
            error += np.bincount(line, integral.error[verdict.accept], lines)
            variance += np.bincount(line, integral.jitter[verdict.accept] ** 2, lines)
            count += np.bincount(line, minlength=lines)

            panels = panels._replace(worst=verdict.worst, plateau=verdict.plateau)
            ended = panels.is_probe & ~verdict.probe
            found, halved = panels.select(ended), panels.select(~verdict.accept & ~verdict.probe)
            features.append((found.line, (found.start + found.end) / 2))
            following = [self._probes(panels, verdict, share)]
            if len(found.line):
                following.append(found.flanks(curved_ends(samples.values[:, ended])))
            if len(halved.line):
                following.append(halved.divided(np.full(len(halved.line), 2)))
            panels = Panels.joined(following)
        line, at = map(np.concatenate, zip(*features, strict=True))
        return Samples(values.T, error, np.sqrt(variance)), self._sketches(line, at)

    def _probes(self, panels: Panels, verdict: Verdict, share: Reals) -> Panels:
        """Only on the last axis is it worth homing in first: elsewhere each step is an integral."""
        k = np.flatnonzero(verdict.probe)
        panels, spot, reach = panels.select(k), verdict.spot[k], verdict.reach[k]
        if len(k) and not self.inner_axes:
            outer = self.outer[:, panels.line]
            probes = panels.probes(spot, reach)
            spot, reach = home(
                lambda windows, x: self.f(outer[:, windows], x).values,
                (probes.start + probes.end) / 2,
                probes.width / 2,
                share[k],
            )
        return panels.probes(spot, reach)

    def _sentinels(self, marks: Reals, inner: Reals) -> Sentinels:
        """A sample at each mark, which no panel is allowed to contradict."""
        at = self._in_cell(marks)
        line, mark = np.nonzero(np.isfinite(at))
        whole = Samples(np.zeros((self.components, *at.shape)), *np.zeros((2, *at.shape)))
        if len(line):
            if self.inner_axes:
                self.atlas.add(line, at[line, mark], inner[line, mark])
            x = at[line, mark, None]
            samples = self._sample(line, x, np.full(x.shape, 0.01), self.tol[line])
            for field, part in zip(whole, samples, strict=True):
                field[..., line, mark] = part[..., 0] if part.ndim else part
        return Sentinels(at, whole)

    def _sample(self, line: Integers, x: Reals, weights: Reals, share: Reals) -> Samples:
        """The function or the inner means at x [panel, node]. A light node needs few digits."""
        if not self.inner_axes:
            return self.f(self.outer[:, line], x)
        tol = (2 * share[:, None] / (ORDER * weights)).ravel()
        line, at = np.repeat(line, x.shape[1]), x.ravel()
        outer = np.vstack([self.outer[:, line], at])
        hints = landmarks.hints_between(*self.atlas.around(line, at))
        means, sketches = line_means(self.f, self.all_cuts, outer, tol, *hints)
        self._sweep(np.lexsort((at, line)), line, outer, tol, means, sketches)
        self.atlas.add(line, at, sketches)
        return Samples(*(field.reshape(*field.shape[:-1], *x.shape) for field in means))

    def _sweep(
        self, order: Array, line: Array, outer: Reals, tol: Reals, means: Samples, sketches: Reals
    ) -> None:
        """Redo, in place, each mean that lacks a feature of its neighbour, while that helps."""
        own, other = np.r_[order[1:], order[:-1]], np.r_[order[:-1], order[1:]]
        own, other = own[same := line[own] == line[other]], other[same]
        news = np.isfinite(sketches[:, 0])
        for _ in range(_MOST_SWEEPS):
            pairs = np.flatnonzero(news[other])
            pairs = pairs[landmarks.lacks(sketches[own[pairs]], sketches[other[pairs]])]
            if not len(pairs):
                return
            k, first = np.unique(own[pairs], return_index=True)
            told = sketches[other[pairs[first]]]
            hints = landmarks.hints_between(sketches[k], told, np.zeros(len(k)))
            again, sketches[k] = line_means(self.f, self.all_cuts, outer[:, k], tol[k], *hints)
            news[:] = False
            change = abs(again.values - means.values[:, k]).max(axis=0)
            news[k] = change > again.error + means.error[k] + 8 * again.jitter
            for field, part in zip(means, again, strict=True):
                field[..., k] = part

    def _sketches(self, line: Integers, at: Reals) -> Reals:
        """What each line tells its neighbours of the features that it found."""
        lines = len(self.tol)
        marks = self._in_cell(landmarks.marks_of(line, at, lines))
        inner = np.full((*marks.shape, landmarks.sketch_size(self.inner_axes)), np.nan)
        if self.inner_axes:
            line, mark = np.nonzero(np.isfinite(marks))
            inner[line, mark] = self.atlas.nearest(line, marks[line, mark])
        return np.hstack([marks, inner.reshape(lines, -1)])

    def _in_cell(self, x: Reals) -> Reals:
        inside: Reals = x - np.floor(x - self.cuts[0])
        return inside
