"""The exact norms of shells of integrals, which the estimators bound."""

from collections.abc import Sequence

import numpy as np

from chem.adapter.libcint import integral, tables
from chem.adapter.shells import Shell
from chem.short_range import loops
from quadsing.arrays import Integers, Reals


def exact_norms(
    shells: Sequence[Shell], chosen: Sequence[Integers], positions: Sequence[Reals], omega: float
) -> Reals:
    """Frobenius norms of (a|b), (ab|c) or (ab|cd); Eqs. 7, 25 and 33.

    Centre i carries `shells[chosen[i]]` at `positions[i]`. All are broadcast together, and
    positions have a last axis of length 3.
    """
    shape = np.broadcast_shapes(*map(np.shape, chosen), *(x.shape[:-1] for x in positions))
    rows = [
        np.broadcast_to(index + i * len(shells), shape).ravel() for i, index in enumerate(chosen)
    ]
    places = [np.broadcast_to(x, (*shape, 3)).reshape(-1, 3) for x in positions]
    norms: Reals = loops.norms(
        integral(len(chosen), shells[0].cartesian),
        tables([shells] * len(chosen), omega, negligible=1e-80),
        np.stack(rows, axis=1).astype(np.int32),
        np.stack(places, axis=1),
    )
    return norms.reshape(shape)


def along_z(distance: Reals | float) -> Reals:
    return np.multiply.outer(distance, [0.0, 0.0, 1.0])


def schwarz(
    shells: Sequence[Shell], a: Integers, b: Integers, separation: Reals, omega: float
) -> Reals:
    """Q_ab(d) = ‖(ab|ab)‖^½, Eq. 31."""
    positions = [along_z(0.0), along_z(separation)] * 2
    return np.sqrt(exact_norms(shells, (a, b, a, b), positions, omega))
