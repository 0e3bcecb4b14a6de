"""The constant H^l that bounds a function's derivatives near its singularity."""

import itertools
import math
import numbers
import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from jax.tree_util import Partial
from numpy.typing import ArrayLike

from quadsing.arrays import Array, Integers, Reals
from quadsing.derivatives import taylor
from quadsing.derivatives.directions import adapted_axes, generic_directions, undefined_in_words
from quadsing.display import fields_as_html
from quadsing.errors import InputError, QuadsingWarning
from quadsing.integrands.evaluation import Function
from quadsing.integrands.integrand import Integrand, declared_at
from quadsing.integrands.singularity import Singularity, point_in_words
from quadsing.lattices.mesh import wrap

#: Shells, as fractions of the cell. Closer in, 1 − cos 2πx has lost too many digits.
_SHELLS = np.array([1, 0.85, 0.7, 0.55, 0.4, 0.25, *2.0 ** -np.arange(3, 13)])
_RAYS, _CLIMBERS, _TRIALS, _ROUNDS = 48, 6, 12, 28
_MOST_DIRECTIONS = 5000


@dataclass(frozen=True, repr=False)
class DerivativeBound:
    """A sampled supremum, and so a lower bound on the true one. `float()` gives its value.

    Attributes:
        value: H^level; infinite if the ratios grow without bound towards the singularity.
        point: Where the largest ratio was seen.
        derivative: Its multi-index α, followed by β for two variables.
        samples: The number of points examined.
    """

    value: float
    level: int
    singularity: Singularity | None
    point: tuple[float, ...]
    derivative: tuple[int, ...]
    samples: int

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        return (
            f"H^{self.level} = {self.value:.6g} for {self.singularity or 'a smooth function'}: a "
            f"sampled supremum over {self.samples} points, attained by the derivative "
            f"{self.derivative} at x = {point_in_words(self.point)}."
        )

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                f"H^{self.level}": f"{self.value:.6g}",
                "singularity": self.singularity,
                "attained at": point_in_words(self.point),
                "by the derivative": self.derivative,
                "points sampled": self.samples,
            }
        )


def derivative_bound(f: Integrand, level: int = 4, at: ArrayLike | None = None) -> DerivativeBound:
    """H^l = sup |∂^α f(x)| / |x − x0|^(γ − |α|) over |α| ≤ l and the cell centred on x0.

    Xing and Lin, *Finite-size effects in periodic coupled cluster*, Eqs. 43 and 44. For a set,
    x runs across it, and derivatives ∂^β in the other variable join in, with |β| ≤ l; a function
    that is constant along its set needs only d coordinates. With no singularity the weight is 1.
    A lattice makes lengths and derivatives Cartesian.

    Of several singular points, each has the part of the cell that is nearest to it; `at` picks
    one, and by default the largest bound is returned.
    """
    taylor.require_derivatives(f, "A derivative bound")
    if not isinstance(level, numbers.Real) or not 0 <= level < math.inf:
        raise InputError(f"level={level!r} is no order of derivatives. Give a number from 0 up.")
    level, chosen = math.ceil(level), _chosen(f, at)
    if across := _across_only(f, chosen):
        return _lifted(derivative_bound(across, level, at), f)
    total = level * (f.variables or 1)
    if total > 20 or math.comb(total + f.dim - 1, total) > _MOST_DIRECTIONS:
        raise InputError(
            f"level={level} needs derivatives of order {total} in {f.dim} coordinates, which are "
            "too many to resolve in double precision. Use a lower level."
        )
    return max((_Search(f, level, s).run() for s in chosen), key=float)


def _chosen(f: Integrand, at: ArrayLike | None) -> list[Singularity | None]:
    if len({s.on for s in f.singularities}) > 1:
        raise InputError(
            f"{f} is singular on sets that cross, so it has no finite bound. Bound each of its "
            "factors, as the lemmas do."
        )
    if at is not None:
        return [declared_at(f, at)]
    return [*f.singularities] or [None]


def _across_only(f: Integrand, chosen: list[Singularity | None]) -> Integrand | None:
    """The function of one variable that f is, if it does not change along its singular sets."""
    on = chosen[0] and chosen[0].on
    if not on:
        return None
    across, along = np.split(adapted_axes(f, on), 2)
    points = np.random.default_rng(0).uniform(-0.5, 0.5, (_RAYS, 1, f.dim))
    slopes = abs(taylor.coefficients(f, points, np.concatenate([across, along]), 1)[..., 1])
    if not slopes[:, f.d :].max() <= 1e-14 * np.median(slopes[:, : f.d]):
        return None
    places = [replace(s, on=None) for s in f.singularities]
    return Integrand(Partial(_restricted, f.traced, across), f.d, places, f.lattice)


def _restricted(function: Function, across: Reals, z: Any) -> Any:
    return function(z @ across)


def _lifted(bound: DerivativeBound, f: Integrand) -> DerivativeBound:
    """The bound of `_across_only`, in the coordinates of f."""
    s = declared_at(f, bound.singularity.at if bound.singularity else None)
    point = tuple((bound.point @ adapted_axes(f, s.on)[: f.d]).tolist())
    return replace(bound, singularity=s, point=point, derivative=bound.derivative + (0,) * f.d)


@dataclass(frozen=True)
class _Search:
    """Samples are offsets (z, y) from the singularity, in the cell [−½, ½]."""

    f: Integrand
    level: int
    singularity: Singularity | None

    def run(self) -> DerivativeBound:
        random = np.random.default_rng(0)
        shells = self._shells(random)
        offsets, ratios = self._defined_ratios(shells.reshape(-1, self.f.dim))
        by_shell = ratios.reshape(*shells.shape[:2], -1).max(axis=1)  # [shell, α]
        heights, diverges = ratios.max(axis=1), self._diverges(by_shell)
        best = offsets[heights.argmax()] if diverges else self._climb(offsets, heights, random)
        [final] = self._ratios(best[None])
        value = math.inf if diverges else float(final.max())
        point = tuple(self._points(best).tolist())
        derivative = tuple(self._indices[final.argmax()].tolist())
        samples = len(offsets) + _CLIMBERS * _TRIALS * _ROUNDS * (not diverges)
        return DerivativeBound(value, self.level, self.singularity, point, derivative, samples)

    @property
    def _indices(self) -> Integers:
        return taylor.multi_indices(self.f.dim, self.level * self.f.dim // self.f.d)

    def _shells(self, random: np.random.Generator) -> Reals:
        """Cubes that close in on the singularity along fixed rays, [shell, ray, axis]."""
        d = self.f.d
        if self.singularity is None:
            return random.uniform(-0.5, 0.5, (len(_SHELLS), _RAYS, self.f.dim))
        rays = random.uniform(-0.5, 0.5, (_RAYS, self.f.dim))
        # Rays of different lengths fill the gaps between the shells.
        lengths = random.uniform(0.3, 0.5, (_RAYS, 1))
        rays[:, :d] *= lengths / abs(rays[:, :d]).max(axis=1, keepdims=True)
        # Suprema favour corners, edges and axes.
        special = [v for v in itertools.product((0.5, -0.5, 0), repeat=d) if any(v)][:26]
        rays[: len(special), :d] = special
        shells: Reals = rays * np.where(np.arange(self.f.dim) < d, _SHELLS[:, None, None], 1.0)
        return shells

    def _points(self, offsets: Reals) -> Reals:
        s = self.singularity
        centre = np.pad(s.at, (0, self.f.dim - self.f.d)) if s else 0.0
        points: Reals = (offsets + centre) @ adapted_axes(self.f, s.on if s else None)
        return points

    def _defined_ratios(self, offsets: Reals) -> tuple[Reals, Reals]:
        """Offsets and their ratios. One at which a formula is 0/0, as on an axis, steps aside."""
        ratios = self._ratios(offsets)
        undefined = np.asarray(~np.isfinite(ratios).all(axis=1))
        if undefined.any():
            fault = undefined_in_words(self._points(offsets[undefined][0]))
            sizes = abs(offsets[:, : self.f.d]).max(axis=1, keepdims=True)
            aside = 0.9 * offsets + 0.05 * sizes * generic_directions(self.f.dim, 1)
            offsets = np.where(undefined[:, None], aside, offsets)
            ratios = self._ratios(offsets)
            if not np.isfinite(ratios).all():
                raise InputError(fault)
            warnings.warn(
                f"{fault} This bound holds only if the function is smooth there.",
                QuadsingWarning,
                stacklevel=5,
            )
        return offsets, ratios

    def _ratios(self, offsets: Reals) -> Reals:
        """|∂^α ∂^β f| r^(|α| − γ), [offset, α]; zero where the pair or the point is not counted."""
        f, s, d = self.f, self.singularity, self.f.d
        radii = np.linalg.norm(offsets[:, :d] @ f.basis, axis=1) if s else np.ones(len(offsets))
        # Steps of length r across the singularity supply the factor r^|α|.
        lengths = np.where(np.arange(f.dim) < d, radii[:, None], 1.0)
        cartesian = np.kron(np.eye(f.dim // d), np.linalg.inv(f.basis))
        frames = lengths[..., None] * (cartesian @ adapted_axes(f, s.on if s else None))
        total = self.level * f.dim // d
        derivatives = taylor.partial_derivatives(f, self._points(offsets), frames, total)
        ratios = abs(derivatives) * radii[:, None] ** -(s.class_order if s else 0)
        by_variable = self._indices.reshape(len(self._indices), -1, d).sum(axis=2)
        counted = self._is_nearest(offsets)[:, None] & (by_variable <= self.level).all(axis=1)
        return np.where(counted, ratios, 0.0)

    def _is_nearest(self, offsets: Reals) -> Array:
        """Which samples lie no nearer to another singularity than to this one."""
        across, nearest = offsets[:, : self.f.d], np.ones(len(offsets), dtype=bool)
        for other in self.f.singularities:
            if self.singularity is not None and other is not self.singularity:
                apart = wrap(across + self.singularity.at - other.at)
                here, there = np.linalg.norm(np.array([across, apart]) @ self.f.basis, axis=-1)
                nearest &= here <= there
        return nearest

    def _climb(self, offsets: Reals, heights: Reals, random: np.random.Generator) -> Reals:
        """Refine the highest samples by a random local search with shrinking steps."""
        top = np.argsort(heights)[-_CLIMBERS:]
        offsets, heights, d = offsets[top], heights[top], self.f.d
        for step in np.geomspace(0.4, 1e-4, _ROUNDS):
            sizes = abs(offsets[:, :d]).max(axis=1, keepdims=True) if self.singularity else 0.5
            scales = step * np.where(np.arange(self.f.dim) < d, sizes, 0.5)
            trials = offsets + scales * random.standard_normal((_TRIALS, *offsets.shape))
            trials = trials.clip(-0.5, 0.5)
            trials[..., :d] *= np.maximum(
                1, _SHELLS[-1] / 2 / abs(trials[..., :d]).max(-1, keepdims=True)
            )
            trials, ratios = self._defined_ratios(trials.reshape(-1, self.f.dim))
            trials = trials.reshape(_TRIALS, *offsets.shape)
            tried = ratios.max(axis=1).reshape(_TRIALS, -1)
            better = tried.max(axis=0) > heights
            offsets[better] = trials[tried.argmax(axis=0), range(_CLIMBERS)][better]
            heights = np.maximum(heights, tried.max(axis=0))
        best: Reals = offsets[heights.argmax()]
        return best

    def _diverges(self, by_shell: Reals) -> bool:
        """Whether some ratio rises from shell to shell by steps that do not shrink."""
        rises = np.diff(by_shell[-4:], axis=0)
        steady = (rises[1:] > 0.98 * rises[:-1]).all(axis=0) & (
            rises[0] > 1e-6 * by_shell[-1].max()
        )
        if self.singularity is None or not steady.any():
            return False
        growth = np.log2(by_shell[-1, steady] / by_shell[-2, steady]).max()
        warnings.warn(
            f"The derivatives grow faster than the declared {self.singularity} allows, as for an "
            f"order near {self.singularity.class_order - growth:.2f}. Check it with measure_order; "
            "a positive order also needs the function to vanish there.",
            QuadsingWarning,
            stacklevel=5,
        )
        return True
