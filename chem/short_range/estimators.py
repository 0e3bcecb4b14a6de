"""Estimates of the Frobenius norm of a shell of integrals, as it decays with the distance R.

Every estimator is a set of weights for the same effective potentials v_n(η, R). All arguments
are broadcast together.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import count

import numpy as np
from scipy.special import comb, erfc, factorial

from chem.short_range.primitives import Primitives
from quadsing.arrays import Integers, Reals


def reduced(*exponents: Reals | float) -> Reals:
    """η = (Σ 1/ζ)⁻¹; Eqs. 9 and 29."""
    return np.asarray(1 / sum(1 / exponent for exponent in exponents))


def multipole(exponent: Reals, l: Integers | int) -> Reals:
    """O_l = π √(2l + 1) / (2 ζ^(l+3/2)), Eq. 20."""
    return np.asarray(np.pi * np.sqrt(2 * l + 1) / (2 * exponent ** (l + 1.5)))


def potentials(eta: Reals, distance: Reals) -> Iterator[Reals]:
    """v_n = Γ(n + ½, ηR²) / (√π R^(n+1)) for n = 0, 1, …; Eq. 21.

    Γ(s + 1, x) = s Γ(s, x) + x^s e^−x has positive terms only, so it is stable upwards.
    """
    potential = erfc(np.sqrt(eta) * distance) / distance
    source = np.sqrt(eta / np.pi) * np.exp(-eta * distance**2)
    for n in count():
        yield potential
        potential = ((n + 0.5) * potential + source) / distance
        source = source * eta * distance


@dataclass(frozen=True, eq=False)
class Decay:
    """R ↦ Σ_n weights[n] v_n(η, R), or another combination of those terms than their sum."""

    eta: Reals
    weights: list[Reals]
    combine: np.ufunc = np.add

    def __call__(self, distance: Reals) -> Reals:
        terms = map(np.multiply, self.weights, potentials(self.eta, distance))
        return np.asarray(reduce(self.combine, terms))


def _raised(weights: list[Reals], by: Integers) -> list[Reals]:
    """Move the weight of v_n to v_(n+by)."""
    shifts = np.unique(by)
    zero = np.zeros(np.broadcast_shapes(np.shape(by), *map(np.shape, weights)))
    raised = [zero] * (len(weights) + shifts.max(initial=0))
    for shift in shifts:
        for n, weight in enumerate(weights, start=shift):
            raised[n] = np.where(by == shift, weight, raised[n])
    return raised


#: Whether the multipoles, and whether the potential, take account of l; Eqs. 10, 23, 22 and 19.
TWO_CENTER = {
    "O0v0": (False, False),
    "O0vl": (False, True),
    "Olv0": (True, False),
    "Olvl": (True, True),
}


def two_center_decay(estimator: str, a: Primitives, b: Primitives, omega: float) -> Decay:
    """‖(a|b)‖ ≈ O_a O_b v(η_abω, R)."""
    in_multipoles, in_potential = TWO_CENTER[estimator]
    first, second = (x.coefficient * multipole(x.exponent, x.l * in_multipoles) for x in (a, b))
    weights = _raised([first * second], by=(a.l + b.l) * in_potential)
    return Decay(reduced(a.exponent, b.exponent, omega**2), weights)


@dataclass(frozen=True, eq=False)
class Product:
    """The density of shells a and b at the distance `separation`.

    `schwarz` gives its Q of Eq. 31, an exact integral that only two of the estimators ask for.
    """

    a: Primitives
    b: Primitives
    separation: Reals
    schwarz: Callable[[], Reals]

    @property
    def exponent(self) -> Reals:
        return self.a.exponent + self.b.exponent

    @property
    def amplitude(self) -> Reals:
        """c_a c_b y_00 exp(−η_ab d²), Eq. 26."""
        overlap = np.exp(-reduced(self.a.exponent, self.b.exponent) * self.separation**2)
        return np.asarray(self.a.coefficient * self.b.coefficient * overlap / np.sqrt(4 * np.pi))

    @property
    def orders(self) -> range:
        return range(np.max(self.a.l + self.b.l, initial=0) + 1)

    def holds(self, l: int) -> Reals:
        """1 where the density has a multipole of order l, and 0 elsewhere."""
        lowest = np.where(self.separation > 0, 0, abs(self.a.l - self.b.l))
        return np.asarray((lowest <= l) & (l <= self.a.l + self.b.l), dtype=float)

    def expansion(self, l: int) -> Reals:
        """L^l: the coefficient of z^l in (z + d_a)^l_a (z + d_b)^l_b, Eqs. 39 and 40.

        Concentric shells take the paper's empirical form instead, Eqs. 42 and 43.
        """
        a, b, total = self.a, self.b, self.a.l + self.b.l
        d_a = -b.exponent / self.exponent * self.separation
        d_b = a.exponent / self.exponent * self.separation
        apart = sum(_binomial(d_a, a.l, i) * _binomial(d_b, b.l, l - i) for i in range(l + 1))
        ratio = factorial(np.maximum(total - 1, 0)) / factorial(max(l - 1, 0))
        concentric = self.holds(l) * np.sqrt(ratio * self.exponent ** (l - total))
        return np.where(self.separation > 0, apart, concentric)


def _binomial(shift: Reals, degree: Integers, power: int) -> Reals:
    """The coefficient of z^power in (z + shift)^degree."""
    return np.asarray(comb(degree, power) * shift ** np.maximum(degree - power, 0))


def _charge(bra: Product, omega: float) -> list[Reals]:
    """The charge that the density would have if both shells were s shells, Eq. 28."""
    return [bra.amplitude * multipole(bra.exponent, 0)]


def _schwarz_multipoles(bra: Product, omega: float, orders: range) -> list[Reals]:
    """π^¼ Q / √(2 (η^(l+½) − η_ω^(l+½))), with η = ζ_ab / 2. The paper prints π^¾."""
    eta = bra.exponent / 2
    scale = np.pi**0.25 * bra.schwarz()
    log_ratio = -np.log1p(eta / omega**2)
    return [
        scale / np.sqrt(-2 * eta ** (l + 0.5) * np.expm1((l + 0.5) * log_ratio)) for l in orders
    ]


def _schwarz_charge(bra: Product, omega: float) -> list[Reals]:
    """The charge of the s density that has the same Q, Eq. 35."""
    return _schwarz_multipoles(bra, omega, range(1))


def _schwarz_each(bra: Product, omega: float) -> list[Reals]:
    """Each multipole as if it alone made up Q, Eq. 36."""
    multipoles = _schwarz_multipoles(bra, omega, bra.orders)
    return [bra.holds(l) * size for l, size in enumerate(multipoles)]


def _expansion(bra: Product, omega: float) -> list[Reals]:
    """The multipoles of the Gaussian product theorem, Eq. 41."""
    return [bra.amplitude * abs(bra.expansion(l)) * multipole(bra.exponent, l) for l in bra.orders]


#: The multipoles that an estimator gives the bra, and how it combines their terms.
THREE_CENTER: dict[str, tuple[Callable[[Product, float], list[Reals]], np.ufunc]] = {
    "ISF": (_charge, np.add),
    "ISFQ0": (_schwarz_charge, np.add),
    "ISFQl": (_schwarz_each, np.maximum),
    "ME": (_expansion, np.add),
}


def three_center_decay(estimator: str, bra: Product, c: Primitives, omega: float) -> Decay:
    """‖(ab|c)‖ ≈ Σ_l O_(ab,l) O_c v_(l+l_c)(η_abcω, R), where η_abcω is made from ζ_a + ζ_b."""
    multipoles, combine = THREE_CENTER[estimator]
    ket = c.coefficient * multipole(c.exponent, c.l)
    weights = _raised([ket * size for size in multipoles(bra, omega)], by=c.l)
    return Decay(reduced(bra.exponent, c.exponent, omega**2), weights, combine)
