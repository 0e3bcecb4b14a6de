"""Zeta-regularised lattice sums of homogeneous functions, harmonic by harmonic.

At high degree monomials are nearly dependent on the sphere, and harmonics are not. A harmonic
times a Gaussian is also its own Fourier transform (Hecke's identity), so each has one dual term.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from quadsing.arrays import Reals
from quadsing.lattices.gamma import gamma_tail
from quadsing.lattices.sphere import Sphere
from quadsing.lattices.splitting import Splitting, squares


def harmonic_zeta(sphere: Sphere, degrees: Reals, basis: Reals, shift: ArrayLike = 0.0) -> Reals:
    """Σ' |z|^β Y(z / |z|) over z = (n + shift) @ basis, for degrees β > −d, as [β, harmonic]."""
    dim, l = sphere.dim, np.arange(sphere.degrees[-1] + 1)[:, None]
    split = Splitting.of(basis, shift, (sphere.degree + max(degrees.max(), 0)) / 2)
    half = np.round((l - degrees) / 2, 14)  # s/2, [l, β]; rounded, so that equal orders are shared
    waves = sphere.harmonics(split.waves) * split.wave_factors()[sphere.degrees % 4]
    sums = _sum(sphere, half, split.points, sphere.harmonics(split.points))
    sums += _sum(sphere, l + dim / 2 - half, split.waves, waves)
    sums[:, 0] += 1 / ((half[0] - dim / 2) * split.volume)
    sums *= special.rgamma(half)[sphere.degrees].T
    if split.punctured:
        sums[:, 0] -= special.rgamma(half[0] + 1)
    zeta: Reals = sums * (np.pi**half * split.unit**degrees)[sphere.degrees].T
    return zeta


def _sum(sphere: Sphere, orders: Reals, vectors: Reals, harmonics: Reals) -> Reals:
    """Σ_v harmonics[h, v] G(orders[l_h, β], π v²), as [β, harmonic]."""
    distinct, which = np.unique(orders, return_inverse=True)
    shells, shell = np.unique(np.pi * squares(vectors), return_inverse=True)
    tails = gamma_tail(distinct, shells)[:, shell]
    by_degree = np.split(harmonics, np.flatnonzero(np.diff(sphere.degrees)) + 1)
    return np.hstack([tails[rows] @ block.T for rows, block in zip(which, by_degree, strict=True)])
