"""Primitive Gaussians, which stand for whole shells in an estimate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma

from chem.adapter.shells import Shell
from chem.short_range.checks import angular_momenta, positive
from quadsing.arrays import Integers, Reals

# A compact primitive gets an estimate of its own if it outweighs all more diffuse ones this much.
_OUTWEIGHS = 2.0


def radial_norm(exponent: Reals, l: Integers | int) -> Reals:
    """N = √(2 (2ζ)^(l+3/2) / Γ(l + 3/2)), which normalises r^l y_lm exp(−ζr²); Eq. 3."""
    norm: Reals = np.sqrt(2 * (2 * exponent) ** (l + 1.5) / gamma(l + 1.5))
    return norm


@dataclass(frozen=True, eq=False)
class Primitives:
    """An array of shells c r^l y_lm exp(−ζr²), Eq. 2. Make one with `Primitives.normalized`."""

    exponent: Reals
    l: Integers
    coefficient: Reals

    @classmethod
    def normalized(cls, exponent: ArrayLike, l: ArrayLike) -> Self:
        """Shells whose functions have unit norm. The two arguments are broadcast together."""
        exponents, momenta = np.broadcast_arrays(positive("exponent", exponent), angular_momenta(l))
        return cls(exponents, momenta, radial_norm(exponents, momenta))

    def __getitem__(self, index: Any) -> Self:
        return type(self)(self.exponent[index], self.l[index], self.coefficient[index])


def leading(shell: Shell) -> Iterator[tuple[float, int, float]]:
    """The (ζ, l, c) that stand for the shell at long range, the most diffuse first.

    In the paper that is the most diffuse primitive alone, Eq. 44, and so it is here for the
    usual bases. But a faint tail, as in the MOLOPT bases, would hide the bulk of the shell.
    """
    exponents = np.array(shell.exponents)
    coefficients = np.linalg.norm(shell.coefficients, axis=0)
    weights = coefficients / radial_norm(exponents, shell.l)
    heaviest = 0.0
    for i in np.argsort(exponents):
        if weights[i] > _OUTWEIGHS * heaviest:
            heaviest = weights[i]
            yield from _spherical_parts(shell, exponents[i], coefficients[i])


def _spherical_parts(
    shell: Shell, exponent: float, size: float
) -> Iterator[tuple[float, int, float]]:
    """A Cartesian shell also holds r^(l−k) times the harmonics of k = l − 2, l − 4, …"""
    if not shell.cartesian or shell.l < 2:
        yield exponent, shell.l, size
        return
    for k in range(shell.l, -1, -2):
        moment = math.gamma((shell.l + k + 3) / 2) / math.gamma(k + 1.5)
        yield (
            exponent,
            k,
            size * math.sqrt(4 * math.pi) * moment / exponent ** ((shell.l - k) / 2),
        )


def leading_primitives(shells: Sequence[Shell]) -> tuple[Primitives, Integers]:
    """The primitives that stand for `shells`, and the index of the shell that each stands for."""
    rows = [(*term, index) for index, shell in enumerate(shells) for term in leading(shell)]
    exponent, l, coefficient, owner = (np.array(column) for column in zip(*rows, strict=True))
    return Primitives(exponent, l, coefficient), owner


def diffuse_exponents(shells: Sequence[Shell]) -> Reals:
    """The exponent that places a shell's products: that of its most diffuse primitive."""
    return np.array([next(leading(shell))[0] for shell in shells])
