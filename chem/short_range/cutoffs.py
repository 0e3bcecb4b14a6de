"""Where to cut each lattice sum: the radius at which its estimated tail equals the precision."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from chem.adapter.basis import Basis
from chem.adapter.shells import Shell
from chem.short_range.estimators import (
    Product,
    multipole,
    reduced,
    three_center_decay,
    two_center_decay,
)
from chem.short_range.norms import along_z, exact_norms, schwarz
from chem.short_range.primitives import diffuse_exponents, leading_primitives
from quadsing.arrays import Integers, Reals

#: Δd, the width of a bin of bra separations: 1 Å, in Bohr.
BIN_WIDTH = 1 / 0.52917721092
#: The radius of a sum that has no terms.
NOTHING = -1.0
#: The paper's prefactor f, raised where a crystal is dense, or as it is.
PREFACTORS = ("raised", "paper")

_TOLERANCE = 0.01  # Bohr; across it an estimate changes by a few per cent
_ALLOWANCE = 5.0  # how far a tail may exceed the precision: half of the promised factor of 10
_NEIGHBOURS = 12  # so many images may lie at one distance, just past a cutoff
_CHARGE_PER_Q = 5.0  # the charge of a diffuse product is at most about this many times its Q


def bisect(size: Callable[[Reals], Reals], precision: float, eta: Reals) -> Reals:
    """The radii, rounded up, at which functions that decay like exp(−ηR²) fall to `precision`."""
    outer = np.sqrt((8 - np.log(precision)) / eta)
    while np.any(too_near := size(outer) > precision):
        outer = np.where(too_near, 1.5 * outer, outer)
    inner = np.zeros_like(outer)
    for _ in range(int(np.ceil(np.log2(outer.max(initial=_TOLERANCE) / _TOLERANCE)))):
        middle = (inner + outer) / 2
        too_near = size(middle) > precision
        inner, outer = np.where(too_near, middle, inner), np.where(too_near, outer, middle)
    return np.asarray(outer)


def _cutoff(
    term: Callable[[Reals], Reals],
    eta: Reals,
    precision: float,
    crowding: Reals | float,
    power: int,
    prefactor: str,
) -> Reals:
    """Solve f K(R) = ε, where the prefactor f turns the last term K into the whole tail.

    The paper has f = R^power / η, Eqs. 59 and 60, whatever the crystal. The tail is really
    2π `crowding` K R / η, where `crowding` is the density of images times the number of such tails
    in one entry. Where that would spoil the result, as it does in NaCl, f is raised, unless
    the `prefactor` is "paper".
    """

    def tail(radius: Reals) -> Reals:
        lost = np.maximum(2 * np.pi * crowding * radius / eta, _NEIGHBOURS)
        least = lost / _ALLOWANCE if prefactor == "raised" else 0.0
        return np.maximum(radius**power / eta, least) * term(radius)

    return bisect(tail, precision, eta)


def widest(radii: Reals, *owners: Integers) -> Reals:
    """A table by shell: the largest radius among the primitives that stand for each."""
    table = np.full([owner.max() + 1 for owner in owners], NOTHING)
    np.maximum.at(table, owners, radii)
    return table


def two_center_cutoffs(
    aux: Basis, omega: float, precision: float, estimator: str, prefactor: str = "raised"
) -> Reals:
    """R_ab for all pairs of shells, Eq. 48."""
    primitives, owner = leading_primitives(aux.shells)
    decay = two_center_decay(estimator, primitives[:, None], primitives, omega)
    radii = _cutoff(decay, decay.eta, precision, aux.density, power=0, prefactor=prefactor)
    table = widest(radii, owner[:, None], owner)
    return np.maximum(table, table.T)


def largest_schwarz(aux: Basis, omega: float) -> float:
    """The largest Q_c = ‖(c|c)‖^½."""
    each = np.arange(len(aux.shells))
    return float(np.sqrt(exact_norms(aux.shells, [each] * 2, [along_z(0.0)] * 2, omega).max()))


def largest_charge(aux: Basis) -> float:
    primitives, _ = leading_primitives(aux.shells)
    charges = primitives.coefficient * multipole(primitives.exponent, 0)
    return float(charges.max(initial=0, where=primitives.l == 0))


def mean_potential(aux: Basis, omega: float) -> float:
    """π q ρ / ω²: what all images of the largest charge add up to. Roughly so in a slab or wire."""
    return float(np.pi * largest_charge(aux) * aux.density / omega ** max(len(aux.lattice) - 1, 0))


def separation_cutoffs(
    basis: Basis, aux: Basis, omega: float, precision: float, prefactor: str = "raised"
) -> Reals:
    """d_ab for all pairs of shells, from the Schwarz inequality; Eq. 53."""
    a, b = np.tril_indices(len(basis.shells))
    exponents, ket = diffuse_exponents(basis.shells), largest_schwarz(aux, omega)
    table = np.empty((len(basis.shells),) * 2)
    table[a, b] = table[b, a] = _cutoff(
        lambda separation: ket * schwarz(basis.shells, a, b, separation, omega),
        reduced(exponents[a], exponents[b]),
        precision,
        # A dropped product loses its whole sum over kets, which Q_c does not bound.
        basis.density * max(1, _CHARGE_PER_Q * mean_potential(aux, omega) / ket),
        power=1,
        prefactor=prefactor,
    )
    return table


def bin_of(separation: Reals | float) -> Integers:
    # Cell edges are often whole Ångströms: rounding must not put equal distances in two bins.
    return np.asarray(separation / BIN_WIDTH + 1e-7).astype(np.intp)


def binned_products(
    shells: Sequence[Shell], separations: Reals, omega: float
) -> tuple[Product, Integers, Integers, Integers]:
    """The products a ≥ b at the edges of their bins, as a column; and each one's a, b and edge."""
    primitives, owner = leading_primitives(shells)
    last_edge = np.where(np.tri(len(owner)), bin_of(separations[owner[:, None], owner]) + 1, -1)
    needed = np.arange(last_edge.max() + 1) <= last_edge[..., None]
    i, j, edge = (index[:, None] for index in np.nonzero(needed))
    a, b, apart = owner[i], owner[j], edge.astype(float) * BIN_WIDTH
    norms = cache(lambda: schwarz(shells, a, b, apart, omega))
    return Product(primitives[i], primitives[j], apart, norms), a, b, edge


@dataclass(frozen=True, eq=False)
class ThreeCenterCutoffs:
    """The input of Algorithm 2."""

    separations: Reals  # d_ab: (a, b)
    radii: Reals  # R_abc: (a, b, bin, c)

    def at(self, a: slice, b: slice, separation: float) -> Reals:
        """R_abc (a, b, c) for two atoms that are `separation` apart, Eq. 55."""
        radii = self.radii[a, b, min(int(bin_of(separation)), self.radii.shape[2] - 1)]
        return np.where(separation <= self.separations[a, b, None], radii, NOTHING)


def three_center_cutoffs(
    basis: Basis,
    aux: Basis,
    omega: float,
    precision: float,
    estimator: str,
    prefactor: str = "raised",
) -> ThreeCenterCutoffs:
    """Solve Eq. 53, and Eq. 54 at the edges of the bins.

    A bin takes the larger radius of its two edges. That is the paper's inner edge, except where
    a product gains multipoles as its shells move apart, as s × p does across a bond under 1 Å.
    """
    separations, bra, a, b, edge = _bras(basis, aux, omega, precision, prefactor)
    kets, c = leading_primitives(aux.shells)
    decay = three_center_decay(estimator, bra, kets, omega)
    crowding = aux.density * np.maximum(basis.images_within(separations[a, b]), 1)
    radii = _cutoff(decay, decay.eta, precision, crowding, power=1, prefactor=prefactor)
    edges = widest(radii, a, b, edge, c)
    edges = np.maximum(edges, edges.swapaxes(0, 1))
    return ThreeCenterCutoffs(separations, np.maximum(edges[:, :, :-1], edges[:, :, 1:]))


@lru_cache(maxsize=3)
def _bras(
    basis: Basis, aux: Basis, omega: float, precision: float, prefactor: str
) -> tuple[Reals, Product, Integers, Integers, Integers]:
    """These take exact integrals, so estimators that are being compared share them."""
    separations = separation_cutoffs(basis, aux, omega, precision, prefactor)
    return separations, *binned_products(basis.shells, separations, omega)
