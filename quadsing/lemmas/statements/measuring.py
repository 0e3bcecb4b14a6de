"""What the checks of statements share."""

import math
import warnings
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Reals
from quadsing.errors import QuadsingWarning
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.mesh import Mesh
from quadsing.lemmas.checks import Claim, LemmaCheck
from quadsing.lemmas.witnesses import Witnessed
from quadsing.rates.record import Convergence
from quadsing.rules.punctured import trapezoid


def sizes_for(d: int) -> list[int]:
    """Multiples of 8, so that each mesh holds every eighth of the cell."""
    return {1: [32, 64, 128, 256, 512, 1024], 2: [24, 32, 48, 64, 96, 128]}.get(
        d, [16, 24, 32, 48, 64]
    )


def sizes_of(lemma: Witnessed, d: int) -> list[int]:
    """On the usual meshes a smooth integrand's error would be all rounding."""
    return sizes_for(d) if lemma.free_orders else [8, 12, 16, 24, 32, 48]


def error(f: Integrand, m: int, shift: ArrayLike = 0.0) -> float:
    """|rule − integral|, with no warning of a mesh that is unsuitable on purpose."""
    with warnings.catch_warnings(action="ignore", category=QuadsingWarning):
        return abs(
            trapezoid(f, Mesh((m,) * f.d, shift)) - (math.nan if f.exact is None else f.exact)
        )


def errors(f: Integrand, shift: ArrayLike = 0.0) -> Reals:
    return np.array([error(f, m, shift) for m in sizes_for(f.d)])


def decay(
    name: str,
    d: int,
    label: str,
    sizes_of_error: Iterable[float],
    rate: float,
    claim: Claim = "sharp",
    sizes: Sequence[int] | None = None,
) -> LemmaCheck:
    """The check that these numbers, one for each mesh, go to zero at this rate."""
    values = list(sizes_of_error)
    record = Convergence.from_values(
        sizes or sizes_for(d), values, rate, 0.0, d, label=label, noise=1e-14 * max(values)
    )
    return LemmaCheck(name, d, record, claim)
