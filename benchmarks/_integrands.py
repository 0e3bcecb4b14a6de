"""Random integrands whose integrals follow from mathematics alone, in plain NumPy."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from quadsing import Integrand, Singularity
from quadsing.arrays import Array, Reals


@dataclass(frozen=True)
class Piece:
    """One summand: a function of the displacement from its centre, its mean, and its order."""

    function: Callable[[Reals], Array]
    mean: complex
    order: float | None
    name: str


def random_integrand(rng: np.random.Generator, dim: int, green_only: bool = False) -> Integrand:
    """One to three pieces at random places, perhaps complex, perhaps in a sheared cell."""
    kinds = [lattice_green, gaussian, smooth]
    odds = [1, 0, 0] if green_only else [0.45, 0.4, 0.15]
    pieces = [kinds[k](rng, dim) for k in rng.choice(3, rng.choice([1, 1, 2, 3]), p=odds)]
    centres = _centres(rng, len(pieces), dim)
    weights = rng.choice([-1, 1], len(pieces)) * rng.uniform(0.3, 2, len(pieces))
    if rng.random() < 0.1:
        weights = weights * np.exp(2j * np.pi * rng.random(len(pieces)))
    # A whole shear maps the torus onto itself, so it keeps the mean.
    shear = np.eye(dim) + np.eye(dim, k=-1) * rng.integers(-2, 3) * (rng.random() < 0.3)

    def function(x: Reals) -> Array:
        sheared = np.asarray(x) @ shear
        return sum(
            w * p.function(sheared - c) for w, p, c in zip(weights, pieces, centres, strict=True)
        )

    places = centres @ np.linalg.inv(shear)
    declared = zip(places, pieces, strict=True)
    return Integrand(
        function,
        dim,
        [Singularity(at, piece.order) for at, piece in declared if piece.order is not None],
        exact=weights @ [piece.mean for piece in pieces],
        name=" + ".join(piece.name for piece in pieces),
        traceable=False,
    )


def lattice_green(rng: np.random.Generator, dim: int) -> Piece:
    """s^(γ/2) cos(2π n·x) with s = Σ w (1 − cos 2πx): Watson's integrand and its relatives."""
    order = _order(rng, dim, highest=-0.1)
    w, n = np.exp(rng.uniform(-1, 1, dim)), rng.integers(0, 3, dim) * (rng.random() < 0.6)

    def function(x: Reals) -> Array:
        return (2 * np.sin(np.pi * x) ** 2 @ w) ** (order / 2) * np.cos(2 * np.pi * x @ n)

    return Piece(function, green_mean(-order / 2, w, n), order, f"Green({order:.2f})")


def green_mean(a: float, w: Reals, n: Array) -> float:
    """∫ t^(a−1) Π e^(−wt) I_n(wt) dt / Γ(a), by the trapezoidal rule in log t."""
    t = np.exp(np.arange(-240, 2400) / 6)
    z, at_zero = t[:, None] * w, float(not n.any())
    far = (1 - (4 * n**2 - 1) / (8 * z)) / np.sqrt(2 * np.pi * z)
    heat = np.where(z < 1e8, special.ive(n, np.minimum(z, 1e8)), far).prod(axis=1)
    return at_zero + math.fsum(t**a * (heat - at_zero * np.exp(-t))) / 6 / math.gamma(a)


def gaussian(rng: np.random.Generator, dim: int) -> Piece:
    """Σ A(y / |y|) |y|^γ (1 + b |y|) e^(−y²) over all cells, for y = x @ T and one of three A."""
    order, b = _order(rng, dim, highest=3.0), rng.choice([0.0, 0.0, rng.normal()])
    rotation = np.linalg.qr(rng.normal(size=(dim, dim))).Q
    metric = rotation * rng.uniform(4.6, 8, dim)  # cells past the adjacent ones add below 1e-17
    v, kind = rng.normal(size=dim), rng.integers(3)
    speed, nu = np.linalg.norm(v), dim / 2 - 1
    angular, angular_mean = [
        (np.ones_like, 1.0),
        (lambda c: 0.5 - c**2, 0.5 - speed**2 / dim),
        (np.exp, math.gamma(dim / 2) * special.iv(nu, speed) * (2 / speed) ** nu),
    ][kind]
    images = (np.indices((3,) * dim).reshape(dim, -1).T - 1) @ metric

    def function(x: Reals) -> Array:
        y = (x - np.rint(x)) @ metric
        squares = (y * y).sum(-1)[..., None] + 2 * y @ images.T + (images * images).sum(-1)
        near = squares < 46
        r, along = np.sqrt(squares[near]), ((y @ v)[..., None] + images @ v)[near]
        terms = np.zeros_like(squares)
        terms[near] = angular(along / r) * r**order * (1 + b * r) * np.exp(-r * r)
        return terms.sum(axis=-1)

    radial = math.gamma((dim + order) / 2) + b * math.gamma((dim + order + 1) / 2)
    half_area = np.pi ** (dim / 2) / math.gamma(dim / 2)
    mean = angular_mean * radial * half_area / abs(np.linalg.det(metric))
    return Piece(function, mean, order, f"Gaussian({order:.2f}, kind {kind})")


def smooth(rng: np.random.Generator, dim: int) -> Piece:
    """Π 1 / (1 − a cos 2πx), which has poles near the real axis and the mean Π (1 − a²)^−½."""
    a = rng.uniform(0.1, 0.85, dim)
    mean = float(np.prod(1 - a**2) ** -0.5)
    return Piece(lambda x: 1 / (1 - a * np.cos(2 * np.pi * x)).prod(axis=-1), mean, None, "smooth")


def _order(rng: np.random.Generator, dim: int, highest: float) -> float:
    whole = [n for n in range(1 - dim, 4) if n <= highest]
    if whole and rng.random() < 0.35:
        return float(rng.choice(whole))
    return float(rng.uniform(0.2 - dim, highest))


def _centres(rng: np.random.Generator, count: int, dim: int) -> Reals:
    """Points at least 0.2 apart; the first is the origin half of the time."""
    while True:
        centres = rng.random((count, dim))
        centres[0] *= rng.integers(2)
        apart = centres[:, None] - centres
        if (np.linalg.norm(apart - np.rint(apart), axis=2) + np.eye(count)).min() > 0.2:
            return centres
