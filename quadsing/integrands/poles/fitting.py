"""Finding a `Table`: on finer and finer meshes, until it agrees with the function elsewhere."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.integrands.poles import polynomials
from quadsing.integrands.poles.kernel import Kernel
from quadsing.integrands.poles.table import Pole, Table, with_zeros
from quadsing.lattices.mesh import Mesh, combination, wrap

#: By the number of variables: the most nodes of each one's mesh.
_MOST_NODES = {1: 20_000, 2: 1_500}
_FIRST_DEGREE, _PROBES = 3, 48
#: A stand-in is compared with the function at one in so many probes, and may use up this share of
#: the tolerance.
_SPOT_CHECKS, _SHARE = 6, 0.3
#: It is not to blame for an error of so many times its own.
_BLAMELESS = 30
#: A mesh that does not cut the error by this factor is the last.
_PROGRESS = 3
#: F's error is kept so far below the tolerance, since it is magnified where F has to vanish.
_MARGIN = {1: 300, 2: 10}
#: A table that is worse than this is of no use, and the function is probably not smooth.
USELESS = 1e-2


class Fit(NamedTuple):
    """`error` is the largest |table − f| / r^γ at some probes, over the largest |f| / r^γ."""

    table: Table
    error: float


class StandIn(Protocol):
    """Nearly the values of a `Costly`, at a small part of the cost."""

    def at(self, points: Reals) -> Array: ...

    def on_meshes(self, meshes: Sequence[Mesh]) -> Array: ...


@dataclass(frozen=True, eq=False)
class Costly:
    """A function with these poles and no other singularity.

    Attributes:
        at: Its values at points [..., axis].
        on_meshes: Its values on a product of one mesh for each variable, [node, ...].
        basis: The cell of one variable, whose metric the poles have.
        stand_in: Gives one, or None. Its first call may be slow, and serves related functions too.
    """

    at: Callable[[Reals], Array]
    on_meshes: Callable[[Sequence[Mesh]], Array]
    poles: Sequence[Pole]
    basis: Reals
    variables: int
    stand_in: Callable[[], StandIn | None] = lambda: None

    def fit(self, tol: float) -> Fit:
        """The first table within `tol`, or else the best that the budget of nodes allows."""
        return self._refined(tol, self.at(self._probes), self._at_poles())

    def shared_fit(self, tol: float) -> Fit:
        """`fit`, from the stand-in if that is good enough. Its error is added to the table's."""
        if (quick := self.stand_in()) is None:
            return self.fit(tol)
        values, weights = quick.at(self._probes), self._weights(self._probes)
        spots = slice(None, None, _SPOT_CHECKS)
        misses = (self.at(self._probes[spots]) - values[spots]) / weights[spots]
        gap = float(abs(misses).max() / (abs(values / weights).max() or 1.0))
        if not gap <= _SHARE * tol:
            return self.fit(tol)
        cheap = replace(self, on_meshes=quick.on_meshes)
        table, error = cheap._refined(tol - gap, values, self._at_poles())
        # A miss far beyond the stand-in's own error would be the function's too.
        if tol < error + gap < _BLAMELESS * gap:
            return self.fit(tol)
        return Fit(replace(table, coefficients=_padded(table.coefficients, 8)), error + gap)

    def _at_poles(self) -> Sequence[complex]:
        points = [pole.place.at for pole in self.poles if not pole.place.on]
        return self.at(np.array(points)).tolist() if points else ()

    def _refined(self, tol: float, truth: Array, kept: Sequence[complex]) -> Fit:
        """`truth` holds the values at the probes, and `kept` those at the singular points."""
        d, most = len(self.basis), _MOST_NODES[self.variables]
        probes, weights = self._probes, self._weights(self._probes)
        largest = abs(truth / weights).max() or 1.0
        degrees, best = np.full(d, _FIRST_DEGREE), None
        while True:
            coefficients, size = self._interpolant(2 * degrees + 1)
            padded = with_zeros(coefficients, self.poles, d)
            if padded.ndim <= 2:  # On a line or a sheet, zeros cost little.
                padded = _padded(padded, 32)
            table = Table(padded, self._kernel, self.poles, kept)
            fit = Fit(table, float(abs((table(probes) - truth) / weights).max() / largest))
            if best and fit.error > best.error / _PROGRESS:
                return min(best, fit, key=lambda each: each.error)
            best, wanted = fit, _degrees_for(coefficients / size, d, tol / _MARGIN[self.variables])
            # A slow decay may be that of a kink, so the next mesh only has to show progress.
            highest = degrees + 2 if fit.error > 10 * USELESS else 4 * degrees
            wanted = wanted.clip(degrees + (wanted <= degrees).all(), highest)
            while np.prod(2 * wanted + 1) > most and (wanted > degrees).any():
                wanted[(wanted / degrees).argmax()] -= 1
            if fit.error <= tol or (wanted == degrees).all():
                return fit
            degrees = wanted

    @cached_property
    def _kernel(self) -> Kernel:
        return Kernel.of(self.basis)

    @cached_property
    def _probes(self) -> Reals:
        """Random points, and some near each pole, where F's error counts most."""
        d, random = len(self.basis), np.random.default_rng(0)
        groups = [random.random((_PROBES, d * self.variables))]
        for pole in self.poles:
            x = random.random((_PROBES // 4, d * self.variables))
            wanted = random.choice([-0.05, -0.02, 0.02, 0.05], (len(x), d))
            moved = slice(-d, None) if pole.place.coefficients[-1] else slice(d)
            x[:, moved] += wanted - pole.offset(x)
            groups.append(x)
        return np.concatenate(groups)

    def _weights(self, points: Reals) -> Reals:
        """Like r^γ at each pole of order γ."""
        factors = (self._kernel(p.offset(points)) ** (-p.place.order / 2) for p in self.poles)
        return np.asarray(math.prod(factors, start=np.ones(len(points))))

    def _interpolant(self, shape: Integers) -> tuple[Array, float]:
        """F's coefficients, and its largest value."""
        meshes = self._meshes(tuple(shape.tolist()))
        values, first = self.on_meshes(meshes), meshes[0]
        for pole in self.poles:
            # Along a set the kernel repeats itself, so it is needed on one mesh only.
            points, which = combination(meshes, pole.place.coefficients)
            values = values / self._kernel(wrap(points - pole.place.at))[which] ** pole.power
        nodes = [x for mesh in meshes for x in polynomials.axis_nodes(mesh)]
        tensor = values.reshape(first.shape * self.variables)
        return polynomials.interpolant(tensor, nodes), float(abs(values).max()) or 1.0

    def _meshes(self, shape: tuple[int, ...]) -> list[Mesh]:
        """Meshes that miss every pole: if possible symmetric ones, which may be cheaper."""
        d = len(shape)
        halves = itertools.product((0.5, 0.0), repeat=d * self.variables)
        others = np.random.default_rng(0).random((100, d * self.variables))

        def is_clear(shifts: Reals, pole: Pole) -> bool:
            steps = pole.place.coefficients @ shifts - np.multiply(pole.place.at, shape)
            return bool(abs(steps - np.round(steps)).max() > 0.1)

        candidates = (np.reshape(shifts, (-1, d)) for shifts in itertools.chain(halves, others))
        chosen = next(s for s in candidates if all(is_clear(s, pole) for pole in self.poles))
        return [Mesh(shape, shift) for shift in chosen]


def _padded(coefficients: Array, step: int) -> Array:
    """Tables of one shape share their compiled code."""
    count = 1 + step * math.ceil((max(coefficients.shape) - 1) / step)
    return np.pad(coefficients, [(0, count - n) for n in coefficients.shape])


def _degrees_for(coefficients: Array, d: int, tol: float) -> Integers:
    """The degree along each axis that would give this error, if the terms go on falling so."""
    degrees = []
    for axis, count in enumerate(coefficients.shape):
        squares = (abs(np.moveaxis(coefficients, axis, 0).reshape(count, -1)) ** 2).sum(axis=1)
        sizes = np.sqrt(squares[1::2] + squares[2::2]) + 1e-17
        # One term may be small by chance, so the last two both count.
        ratio = np.clip(sizes[-2:].sum() / sizes[-3:-1].sum(), math.exp(-math.pi), 0.95)
        last = max(sizes[-1], ratio * sizes[-2])
        degrees.append(len(sizes) - 1 + math.log(tol / (4 * last)) / math.log(ratio))
    by_variable = np.ceil(degrees).reshape(-1, d).max(axis=0)
    return np.asarray(by_variable, dtype=np.intp)
