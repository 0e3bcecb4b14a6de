"""The order of a singularity, from the growth of derivatives towards it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Array, Reals
from quadsing.derivatives.directions import adapted_axes, generic_directions, undefined_in_words
from quadsing.display import fields_as_html
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.singularity import Singularity

#: The derivative that is watched. A smooth part, or a higher order, leaves it bounded.
LEVEL = 6

#: A measured order this near to a declared one confirms it.
ORDER_TOLERANCE = 0.05

_RADII: Reals = np.exp2(-np.arange(3.0, 18.0))
_RAYS = 12
_FEWEST_SHELLS = 4


@dataclass(frozen=True, repr=False)
class MeasuredOrder:
    """The order of the non-smooth part: `math.inf` at a smooth point. `float()` gives it.

    Attributes:
        logarithm: Whether the non-smooth part is like r^order log r.
        declared: What the integrand declares at this place, if anything.
        by_derivatives: False if finite differences were used, which see less of a high order.
    """

    order: float
    error: float
    logarithm: bool
    place: str
    declared: Singularity | None
    by_derivatives: bool

    def __float__(self) -> float:
        return self.order

    @property
    def smooth(self) -> bool:
        return math.isinf(self.order)

    @property
    def agrees(self) -> bool:
        """Whether the declaration, or its absence, is right."""
        if self.declared is None or self.smooth:
            return self.smooth and (self.declared is None or self.declared.order > LEVEL - 0.5)
        close = abs(self.order - self.declared.order) <= ORDER_TOLERANCE + self.error
        return close and self.logarithm == self.declared.logarithm

    @property
    def _in_words(self) -> str:
        if self.smooth:
            return "smooth"
        interval = f"{round(self.order, 3) + 0.0:g} ± {max(self.error, 1e-3):.1g}"
        return interval + " with a logarithm" * self.logarithm

    def __repr__(self) -> str:
        found = f"{'is' if self.smooth else 'has order'} {self._in_words}"
        wrong = "" if self.agrees else f", but declares {self.declared or 'nothing there'}"
        means = "" if self.by_derivatives else " (by finite differences: it has no JAX derivatives)"
        return f"The function {found} {self.place}{means}{wrong}."

    def _repr_html_(self) -> str:
        return fields_as_html(
            {
                "order": self._in_words,
                "place": self.place,
                "declared": self.declared,
                "agrees": "yes" if self.agrees else "no",
                "measured by": "derivatives" if self.by_derivatives else "finite differences",
            }
        )


def measure_order(
    f: Integrand, at: ArrayLike | None = None, on: str | Sequence[int] | None = None
) -> MeasuredOrder:
    """Measure γ at a point or on a set; by default, at the only declared singularity.

    On a shell of radius r, a high derivative grows like r^(γ − k) whatever smooth function has
    been added, so 1 + |x| has order 1. Orders above 5.5 count as smooth. A function that JAX
    cannot trace has no derivatives; finite differences stand in for them, and the record says so.
    """
    require_integrand(f)
    place = _place(f, at, on)
    declared = next((s for s in f.singularities if s.coincides(place)), None)
    shells = _shells(f, place)
    order, error, logarithm = _growth(shells[LEVEL] * _RADII[: len(shells[LEVEL]), None] ** LEVEL)
    # A whole order may show only in the derivative of that order, as a jump or a logarithm.
    for k, derivative in enumerate(shells[:LEVEL]):
        jumps = derivative[:, : _RAYS // 2] - derivative[:, _RAYS // 2 :]
        if abs(order - k) < ORDER_TOLERANCE and _persists(np.diff(derivative, axis=0), derivative):
            logarithm = True
        elif f.d == 1 and k < order - ORDER_TOLERANCE and _persists(jumps, derivative):
            order, error, logarithm = k, 0.0, False
    return MeasuredOrder(float(order), error, logarithm, place.place, declared, f.uses_jax)


def derivative_growth(
    f: Integrand,
    at: ArrayLike | None = None,
    on: str | Sequence[int] | None = None,
    direction: ArrayLike | None = None,
) -> list[tuple[Reals, Reals]]:
    """For each k ≤ LEVEL: radii, and the root mean square of the k-th derivatives at each.

    The mean is over a shell, or with `direction` over the derivatives at one point of that ray.
    """
    require_integrand(f)
    ray = None if direction is None else _unit_vector(direction, f.d)
    return [
        (_RADII[: len(terms)], math.factorial(k) * np.sqrt(np.mean(abs(terms) ** 2, axis=1)))
        for k, terms in enumerate(_shells(f, _place(f, at, on), ray))
    ]


def point_on(f: Integrand, place: Singularity) -> Reals:
    """The singular point, or the point of a singular set at which derivatives are taken."""
    along = 0.3 + 0.1 * generic_directions(f.d, 1)[0]
    return np.asarray(np.concatenate([place.at, along])[: f.dim] @ adapted_axes(f, place.on))


def _unit_vector(direction: ArrayLike, d: int) -> Reals:
    vector = np.atleast_1d(np.asarray(direction, dtype=float))
    if vector.shape != (d,) or not 0 < (length := np.linalg.norm(vector)) < math.inf:
        raise InputError(f"direction={direction!r} is no direction. Give {d} numbers, not all 0.")
    return np.asarray(vector / length)


def _place(f: Integrand, at: ArrayLike | None, on: str | Sequence[int] | None) -> Singularity:
    if at is None and on is None:
        if len(f.singularities) != 1:
            raise InputError(f"{f} has no single singularity to measure. Give at= or on=.")
        return f.singularities[0]
    return replace(f, singularities=[Singularity(at, 0, on)]).singularities[0]


def _shells(f: Integrand, place: Singularity, only: Reals | None = None) -> list[Array]:
    """For each k, ∂_v^k f / k! inwards up to the shell where rounding spoils it, [shell, ray].

    The second half of the rays mirrors the first, unless all run in the direction `only`.
    """
    across = adapted_axes(f, place.on)[: f.d]
    rays, steps = (generic_directions(f.d, _RAYS) @ across).reshape(2, -1, f.dim)
    rays, steps = np.concatenate([rays, -rays]), np.concatenate([steps, steps])
    if only is not None:
        rays = np.broadcast_to(only @ across, rays.shape)
    centre = point_on(f, place)
    # Noise shows as a large change under a small nudge.
    radii = np.multiply.outer([1, 1 + 1e-4], _RADII)[..., None, None]
    expand = _coefficients if f.uses_jax else _differences
    series, nudged = expand(f, centre + radii * rays, radii * steps, LEVEL)
    change, size = (np.linalg.norm(c, axis=1) for c in (nudged - series, series))  # [shell, k]
    # The widest shells may cross another feature of the function, and do not count.
    spoilt = ~(change <= 0.01 * size) & (_RADII < 0.02)[:, None]
    depths = np.where(spoilt.any(axis=0), spoilt.argmax(axis=0), len(_RADII))
    # Noise ends a derivative's shells, but a NaN must not pass for a derivative that has died out.
    for shell, ray, k in np.argwhere(~np.isfinite(series + nudged)):
        if shell <= min(depths[k], _FEWEST_SHELLS):
            raise InputError(undefined_in_words(centre + _RADII[shell] * rays[ray]))
    return [series[:n, :, k] / _RADII[:n, None] ** k for k, n in enumerate(depths)]


def _coefficients(f: Integrand, points: Reals, steps: Reals, level: int) -> Array:
    from quadsing.derivatives.taylor import coefficients  # A NumPy function need not load JAX.

    return coefficients(f, points, steps, level)


def _differences(f: Integrand, points: Reals, steps: Reals, level: int) -> Array:
    """Divided differences in place of Taylor coefficients. They scale with r in the same way."""
    t = np.linspace(-0.6, 0.6, level + 1)
    values = f(points[..., None, :] + t[:, None] * steps[..., None, :])
    terms = [np.diff(values, k)[..., (level - k) // 2] for k in range(level + 1)]
    return np.stack([d / (math.factorial(k) * (t[1] - t[0]) ** k) for k, d in enumerate(terms)], -1)


def _growth(terms: Array) -> tuple[float, float, bool]:
    """Order, error and logarithm of terms [shell, ray] that behave like r^γ, for halving r."""
    sizes = np.linalg.norm(terms, axis=1)
    if len(sizes) < _FEWEST_SHELLS or not sizes[-4:].all():
        return math.inf, 0.0, False
    slopes = -np.diff(np.log2(sizes[-8:]))
    # Noise enters from the inside, so take the innermost place where the slope is steadiest.
    last = 1 + int(np.argmin(abs(np.diff(slopes)) + 1e-9 * np.arange(len(slopes) - 1, 0, -1)))
    slope, drift = float(slopes[last]), float(abs(slopes[last] - slopes[last - 1]))
    if slope > LEVEL - 0.5:
        return math.inf, 0.0, False
    if drift < 2e-4 or len(sizes) < 10:
        return slope, 5 * drift, False
    # Prony's method for two powers. If they coincide, the second one is r^γ log r.
    level = (terms * 2.0 ** (slope * np.arange(len(terms)))[:, None])[-7:]
    known = np.stack([level[2:-2].ravel(), level[:-4].ravel()], axis=1)
    recurrence = np.linalg.lstsq(known, level[4:].ravel())[0]
    powers = slope - np.log2(abs(np.roots([1, *-recurrence]))) / 2
    if np.ptp(powers) < 0.1:
        return float(powers.mean()), 0.02, True
    if abs(powers.min() - slope) < 0.5:
        return float(powers.min()), 5 * drift, False
    return slope, 15 * drift, False


def _persists(differences: Array, terms: Array) -> bool:
    """Whether differences [shell, ray] keep one size on the inner shells, well above rounding."""
    sizes = np.linalg.norm(differences[-4:], axis=1)
    return bool(
        len(terms) > 6
        and sizes.min() > 1e-7 * abs(terms[-1]).max()
        and sizes.max() < 1.15 * sizes.min()
    )
