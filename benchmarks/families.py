"""Seeded random integrands that are rough along curves, nearly singular, or of two loops.

Each mean comes from mathematics alone. The first two kinds are plain NumPy functions of points
[..., axis] with period 1; the third is a product of declared factors.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from quadsing import Integrand, Singularity
from quadsing.arrays import Array, Reals

Profile = Callable[[Reals], Array]

_T = np.arange(-120, 121) / 32
_SIDES = special.expit(np.pi * np.sinh(_T))  # tanh-sinh nodes on [0, 1]
_STEPS = np.pi / 32 * np.cosh(_T) * _SIDES * _SIDES[::-1]


class Case(NamedTuple):
    f: Any
    dim: int
    exact: complex
    name: str


def rough(rng: np.random.Generator) -> Case:
    """A jump, a kink, a root or a logarithm along the Fermi line of a random band."""
    profiles: dict[str, Profile] = {
        "Fermi sea": lambda e: 1.0 * (e < 0),
        "band energy": lambda e: np.where(e < 0, e - 1, 0.0),
        "modulus": np.abs,
        "ramp squared": lambda e: np.maximum(e, 0) ** 2,
        "root": lambda e: np.sqrt(np.abs(e)),
        "one-sided root": lambda e: np.sqrt(np.maximum(e, 0)),
        "logarithm": lambda e: np.log(np.abs(e)),
    }
    name = str(rng.choice(list(profiles)))
    return _of_a_band(rng, profiles[name], name)


def nearly_singular(rng: np.random.Generator) -> Case:
    """A propagator with a small mass, or a Fermi line with a small broadening."""
    if rng.random() < 0.5:
        return _massive(rng)
    w = 10 ** rng.uniform(-6, -1)
    t = w**0.6
    profiles: dict[str, Profile] = {
        f"Green's function, η = {w:.1e}": lambda e: 1 / (1j * w - e),
        f"Lorentzian, η = {w:.1e}": lambda e: w / np.pi / (e * e + w * w),
        f"gapped band, Δ = {w:.1e}": lambda e: 1 / np.hypot(e, w),
        f"Fermi function, T = {w:.1e}": lambda e: special.expit(-e / w),
        f"Gaussian, σ = {t:.1e}": lambda e: np.exp(-((e / t) ** 2)) / t,
    }
    name = str(rng.choice(list(profiles)))
    return _of_a_band(rng, profiles[name], name)


def two_loop(rng: np.random.Generator) -> Case:
    """A(x1) B(x2) C(x2 ± x1), whose mean is the sum over sites of three Fourier coefficients."""
    d, form = int(rng.integers(1, 4)), str(rng.choice(["x2+x1", "x2-x1"]))
    if d == 1 and rng.random() < 0.7:
        return _dixon(rng, form)
    masses = 10 ** rng.uniform(-1.5, 0.3, 3) * (rng.random(3) < 0.4)
    masses[rng.integers(3)] = 10 ** rng.uniform(-0.8, 0.3)  # so that the sum over sites ends
    powers = rng.uniform(0.1, 0.4 * d, 3)
    powers = np.where((rng.random(3) < 0.4) & ((masses > 0) | (d == 3)), 1.0, powers)
    weights = np.exp(rng.uniform(-0.4, 0.4, (3, d)) * (rng.random() < 0.5))
    centres = rng.random((3, d)) * (rng.random() < 0.3)
    a, b, c = (
        Integrand(
            _propagator(*each),
            d,
            [] if each[0] else [Singularity(each[3], -2 * each[1])],
            traceable=False,
        )
        for each in zip(masses, powers, weights, centres, strict=True)
    )
    sites = np.arange(int(36 / np.arccosh(1 + masses[:, None] / weights).sum(axis=0).min()) + 1)
    terms = math.prod(map(site_values, masses, powers, weights, [sites] * 3))
    apart = centres[2] - centres[1] - (1 if form == "x2+x1" else -1) * centres[0]
    for step in apart:
        terms = (np.where(sites, 2, 1) * np.cos(2 * np.pi * sites * step)) @ terms.reshape(
            len(sites), -1
        )
    name = f"sunset in d = {d}, masses {masses.round(2)}, powers {powers.round(2)}"
    return Case(a.of("x1") * b.of("x2") * c.of(form), 2 * d, terms.item(), name)


def band_mean(profile: Profile, a: float, b: float, level: float) -> complex:
    """The mean of profile(a cos x + b cos y − level), by the density of states.

    That density is an elliptic integral (Morita and Horiguchi, J. Math. Phys. 12, 986).
    """
    top, saddle = a + b, abs(a - b)
    graded = np.outer([-1, 1], 10.0 ** np.arange(-9, 0, 0.5)).ravel()
    cuts = np.r_[np.array([-top, -saddle, saddle, top]) - level, 0, graded]
    total = 0.0
    for low, high in pairwise(np.unique(np.clip(cuts, -top - level, top - level))):
        e = np.where(_T < 0, low + (high - low) * _SIDES, high - (high - low) * _SIDES[::-1])
        beyond = np.maximum(abs(e + level), saddle)
        outer = np.where(beyond > saddle, 4 * a * b, top**2 - (e + level) ** 2)
        gap = np.maximum(abs((e + level - saddle) * (e + level + saddle)), 1e-32)
        density = 2 * special.ellipkm1(gap / outer) / (np.pi**2 * np.sqrt(outer))
        total += (high - low) * _STEPS @ (density * profile(e))
    return np.asarray(total).item()


def site_values(mass: float, power: float, weights: Reals, sites: Array) -> Reals:
    """The Fourier coefficients of (mass + Σ w (1 − cos 2πx))^−power, [n_1, ..., n_d].

    They are ∫ t^(power−1) e^(−mass t) Π e^(−wt) I_n(wt) dt / Γ(power), here summed in log t.
    """
    t = np.exp(np.arange(-240, 2400 if mass == 0 else 6 * math.log(50 / mass)) / 6)
    heat = (t**power * np.exp(-mass * t))[:, None] / 6 / math.gamma(power)
    for axis, w in enumerate(weights):
        z = w * t[:, None]
        far = (1 - (4 * sites**2 - 1) / (8 * z)) / np.sqrt(2 * np.pi * z)
        line = np.where(z < 1e9, special.ive(sites, np.minimum(z, 1e9)), far)
        last = axis == len(weights) - 1
        heat = heat.T @ line if last else (heat[:, :, None] * line[:, None]).reshape(len(t), -1)
    values = heat.reshape((len(sites),) * len(weights))
    values.flat[0] += t[0] ** power / math.expm1(power / 6) / 6 / math.gamma(power)
    return values


def _of_a_band(rng: np.random.Generator, profile: Profile, name: str) -> Case:
    a, b = np.exp(rng.uniform(-0.7, 0.3, 2) * (rng.random() < 0.8))
    level, place = (a + b) * rng.uniform(-0.97, 0.97), _placement(rng, 2)

    def f(x: Reals) -> Array:
        u, v = place(x)
        return profile(a * np.cos(2 * np.pi * u) + b * np.cos(2 * np.pi * v) - level)

    return Case(f, 2, band_mean(profile, a, b, level), f"{name} at {level:.3f}")


def _massive(rng: np.random.Generator) -> Case:
    d, mass = int(rng.choice([1, 2, 2, 3])), 10 ** rng.uniform(-12, -2)
    power = rng.choice([d / 2, min(d / 2, 1), rng.uniform(0.2, d / 2)])
    weights, place = np.exp(rng.uniform(-1, 1, d)), _placement(rng, d)

    def f(x: Reals) -> Array:
        terms = (2 * w * np.sin(np.pi * u) ** 2 for w, u in zip(weights, place(x), strict=True))
        return (mass + sum(terms)) ** -power

    exact = site_values(mass, power, weights, np.arange(1)).item()
    return Case(f, d, exact, f"mass {mass:.1e} to the power {power:.2f} in d = {d}")


def _placement(rng: np.random.Generator, d: int) -> Callable[[Reals], Sequence[Reals]]:
    """Perhaps a shift and a whole shear, which map the torus onto itself and keep the mean."""
    centre = rng.random(d) * (rng.random() < 0.7)
    shear = rng.integers(-1, 2, d) * (rng.random() < 0.4) * (np.arange(d) > 0)
    order = rng.permutation(d)

    def place(x: Reals) -> Sequence[Reals]:
        u = [np.asarray(x)[..., axis] - centre[axis] for axis in order]
        return [u[i] + shear[i] * u[i - 1] if shear[i] else u[i] for i in range(d)]

    return place


def _propagator(mass: float, power: float, weights: Reals, centre: Reals) -> Profile:
    return lambda x: (mass + 2 * np.sin(np.pi * (np.asarray(x) - centre)) ** 2 @ weights) ** -power


def _dixon(rng: np.random.Generator, form: str) -> Case:
    """Three powers of |2 sin πx|, whose sum over sites is Dixon's."""
    p = rng.uniform(-0.28, 0.45, 3)
    a, b, c = (
        Integrand(
            lambda x, q=q: abs(2 * np.sin(np.pi * np.asarray(x)[..., 0])) ** (2 * q),
            1,
            [Singularity(0, 2 * q)],
            traceable=False,
        )
        for q in p
    )
    below = special.gamma(1 + p) * special.gamma(1 + p + np.roll(p, 1))
    exact = math.gamma(1 + p.sum()) * np.prod(special.gamma(1 + 2 * p) / below)
    return Case(a.of("x1") * b.of("x2") * c.of(form), 2, exact, f"Dixon, orders {(2 * p).round(2)}")
