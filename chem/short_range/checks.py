"""Refusals of input that the estimators and sums cannot work with."""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from chem.adapter.basis import Basis
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError, InputTypeError, QuadsingWarning
from quadsing.runtime.memory import require_memory

# A site is held a few times over while it is sorted and compared with its symmetric images.
_BYTES_PER_SITE = 300
# The relative error of libcint's quadrature, measured against closed forms for s functions.
_LIBCINT_ERROR = 3e-13


def positive(name: str, value: ArrayLike, *, or_zero: bool = False) -> Reals:
    """`value` as an array of finite, positive numbers."""
    numbers = _real(name, value).astype(float)
    good = np.isfinite(numbers) & (numbers >= 0 if or_zero else numbers > 0)
    if not good.all():
        raise InputError(
            f"{name} = {numbers[~good][0]:g} is out of range. "
            f"Give a finite number above zero{', or zero' if or_zero else ''}."
        )
    return numbers


def angular_momenta(value: ArrayLike) -> Integers:
    numbers = _real("l", value)
    if not (good := np.isin(numbers, range(13))).all():
        raise InputError(
            f"l = {numbers[~good][0]:g} is no angular momentum that the integrals support. "
            "Give a whole number from 0 to 12."
        )
    return numbers.astype(np.intp)


def check_omega(omega: float) -> float:
    omega = _single("omega", omega)
    if not 0 < omega < np.inf:
        raise InputError(
            f"omega = {omega:g} is not a positive, finite number, and without one the lattice sum "
            "of erfc(ωr)/r does not converge. Give ω > 0 in 1/Bohr; leave off the minus sign "
            "with which PySCF marks the short range."
        )
    if omega > 30:
        raise InputError(
            f"omega = {omega:g} leaves so little of the Coulomb potential that libcint's "
            "quadrature may break down. Give ω in 1/Bohr, at most 30; 0.1 to 1 is usual."
        )
    return omega


def check_precision(precision: float) -> float:
    precision = _single("precision", precision)
    if not 0 < precision < 1:
        raise InputError(
            f"precision = {precision:g} is not between 0 and 1. It is the absolute error to aim "
            "for in each entry: give a number such as 1e-8."
        )
    return precision


def check_reachable(precision: float, largest: float) -> None:
    """Refuse an absolute `precision` below the rounding error of entries as big as `largest`."""
    floor = np.finfo(float).eps * largest
    if precision < floor:
        raise InputError(
            f"precision = {precision:g} is beyond double arithmetic: integrals reach about "
            f"{largest:.2g}, so rounding alone changes them by {floor:.1e}. "
            f"Ask for {10 ** np.ceil(np.log10(floor)):g} or more."
        )


def warn_of_quadrature(precision: float, largest: float) -> None:
    if 10 * precision < _LIBCINT_ERROR * largest:
        warnings.warn(
            f"precision = {precision:g} bounds the truncation only: libcint's own error in these "
            f"integrals may reach about {_LIBCINT_ERROR * largest:.0e}.",
            QuadsingWarning,
            stacklevel=4,
        )


def check_compatible(basis: Basis, aux: Basis) -> None:
    if basis.lattice.shape != aux.lattice.shape or np.any(abs(basis.lattice - aux.lattice) > 1e-10):
        raise InputError(
            f"cell and auxcell have different lattices: {basis.lattice.tolist()} and "
            f"{aux.lattice.tolist()}. "
            "Make auxcell from cell, with pyscf.pbc.df.incore.make_auxcell."
        )
    if basis.cartesian != aux.cartesian:
        raise InputError(
            f"cell.cart is {basis.cartesian} but auxcell.cart is {aux.cartesian}, and the "
            "integrals do not mix Cartesian with spherical functions. Set both alike."
        )


def check_room(basis: Basis, radius: float) -> None:
    """Refuse a sum whose images within `radius` could not be listed."""
    sites = basis.images_within(radius) * len(basis.kinds) / np.bincount(basis.kinds).min()
    require_memory(
        f"A lattice sum out to {radius:.3g} Bohr",
        _BYTES_PER_SITE * float(sites),
        "Use a larger omega, or a basis with less diffuse functions.",
    )


def _single(name: str, value: float) -> float:
    number = _real(name, value)
    if number.ndim:
        raise InputTypeError(f"{name} = {value!r} holds several values. Give one number a call.")
    return float(number)


def _real(name: str, value: ArrayLike) -> Array:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "iuf":
        raise InputTypeError(f"{name} = {value!r} is not a real number. Give an int or a float.")
    return numbers
