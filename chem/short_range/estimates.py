"""The estimators as functions for users: checked, and over arrays of primitive shells."""

import numpy as np
from numpy.typing import ArrayLike

from chem.adapter.shells import Shell
from chem.short_range.checks import check_omega, positive
from chem.short_range.estimators import (
    THREE_CENTER,
    TWO_CENTER,
    Product,
    three_center_decay,
    two_center_decay,
)
from chem.short_range.primitives import Primitives
from quadsing.arrays import Reals
from quadsing.errors import InputError, InputTypeError, choose


def two_center_estimate(
    a: Primitives, b: Primitives, omega: float, distance: ArrayLike, estimator: str = "Olvl"
) -> Reals:
    """Estimate the Frobenius norm of (a|b) for shells far enough apart not to overlap.

    `estimator` is `O0v0`, `O0vl`, `Olv0` or `Olvl`: Ye and Berkelbach, Eqs. 10, 23, 22 and 19.
    """
    estimator = choose("two-centre estimator", estimator, TWO_CENTER)
    distance = positive("distance", distance)
    _check_shapes((a, b), distance)
    return two_center_decay(estimator, a, b, check_omega(omega))(distance)


def three_center_estimate(
    a: Primitives,
    b: Primitives,
    c: Primitives,
    omega: float,
    distance: ArrayLike,
    separation: ArrayLike,
    estimator: str = "ME",
) -> Reals:
    """Estimate the Frobenius norm of (ab|c), with c at `distance` from the centre of ab.

    `separation` is the distance between a and b. `estimator` is `ISF`, `ISFQ0`, `ISFQl` or `ME`:
    Ye and Berkelbach, Eqs. 28, 35, 36 and 41.
    """
    estimator = choose("three-centre estimator", estimator, THREE_CENTER)
    omega, distance = check_omega(omega), positive("distance", distance)
    apart = positive("separation", separation, or_zero=True)
    _check_shapes((a, b, c), distance, apart)
    bra = Product(a, b, apart, lambda: _schwarz(a, b, apart, omega))
    return three_center_decay(estimator, bra, c, omega)(distance)


def _schwarz(a: Primitives, b: Primitives, separation: Reals, omega: float) -> Reals:
    # The other estimators work without PySCF.
    from chem.short_range.norms import schwarz

    first = np.arange(a.l.size).reshape(a.l.shape)
    second = np.arange(b.l.size).reshape(b.l.shape) + a.l.size
    shells = [
        Shell(int(l), (exponent,), ((coefficient,),))
        for x in (a, b)
        for l, exponent, coefficient in zip(
            x.l.flat, x.exponent.flat, x.coefficient.flat, strict=True
        )
    ]
    return schwarz(shells, first, second, separation, omega)


def _check_shapes(shells: tuple[Primitives, ...], *lengths: Reals) -> None:
    for shell in shells:
        if not isinstance(shell, Primitives):
            raise InputTypeError(
                f"{shell!r} is not a shell. Make one with Primitives.normalized(exponent, l)."
            )
    shapes = [shell.l.shape for shell in shells] + [length.shape for length in lengths]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(
            f"The shells and distances have the shapes {shapes}, which do not broadcast. "
            "Give each an axis of its own, as in a[:, None]."
        ) from None
