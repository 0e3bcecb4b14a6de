"""The shift of a mesh that cancels the leading error of the smooth part of an integrand."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize

from quadsing.arrays import Reals
from quadsing.errors import choose
from quadsing.lattices.basis import as_basis, lattice_indices, reduce_basis
from quadsing.lattices.mesh import Mesh

#: Fourier coefficients are taken to fall by this many e-folds over the shortest lattice vector.
_DECAY = 6.0
#: How much single vectors count beside whole shells, which cancel only if symmetry relates them.
_ASYMMETRY = 1e-4


def balanced_shift(lattice: ArrayLike) -> Reals:
    """A shift θ, in steps, that makes cos 2π θ·n vanish on average over the shortest n @ lattice.

    By Poisson's formula, the rule's error for an even smooth function is Σ_n f̂(n) cos 2π θ·n over
    the lattice dual to the mesh's steps, here `lattice`. This is the mean-value point of
    Baldereschi, Phys. Rev. B 7, 5212: a quarter step along each axis of a rectangular lattice.
    """
    basis = as_basis(lattice)
    widths = np.linalg.norm(reduce_basis(basis), axis=1)
    if np.allclose(np.triu(basis @ basis.T, 1), 0, atol=1e-9 * widths.min() ** 2):
        return np.full(len(basis), 0.25)
    integers = lattice_indices(basis, min(1.8 * widths.max(), 4 * widths.min()))[1:]
    lengths = np.round(np.linalg.norm(integers @ basis, axis=1) / widths.min(), 5)
    shells = np.unique(lengths)[:, None] == lengths
    sizes = np.exp(-_DECAY * lengths)

    def error(shift: Reals) -> Reals:
        terms = sizes * np.cos(2 * np.pi * shift @ integers.T)
        return np.asarray(((terms @ shells.T) ** 2).sum(-1) + _ASYMMETRY * (terms**2).sum(-1))

    candidates = Mesh((16,) * len(basis), 0.5).points
    start = candidates[np.round(np.log(error(candidates)), 9).argmin()]
    return np.asarray(np.round(minimize(lambda x: np.log(error(x)), start).x, 3) % 1.0)


def twist_along(lattice: Reals, axes: Sequence[int], twist: ArrayLike) -> tuple[float, ...]:
    """The shift of a mesh that samples `axes`, from one number for each axis of the lattice.

    A single number, or "balanced", moves the sampled axes only: another would change the integral.
    """
    shift = np.zeros(len(lattice))
    if isinstance(twist, str):
        choose("twist", twist, ("balanced",))
        shift[axes] = balanced_shift(lattice[axes])
    else:
        given = np.array(Mesh([1] * len(lattice), twist).shift)
        moved = slice(None) if np.size(twist) > 1 else axes
        shift[moved] = given[moved]
    return tuple(shift.tolist())
