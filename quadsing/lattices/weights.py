"""Local weights that cancel the leading errors of the punctured rule on a lattice.

The rows of `steps` are the Cartesian steps of a mesh. There may be fewer rows than axes, as for a
slab or a chain in space. Z is the zeta-regularised sum over z = (n + shift) @ steps, z ≠ 0.
"""

import itertools
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from quadsing.arrays import Integers, Reals
from quadsing.errors import InputError
from quadsing.lattices.basis import as_basis, lattice_indices, reduction
from quadsing.lattices.harmonic_zeta import harmonic_zeta
from quadsing.lattices.sphere import sphere
from quadsing.lattices.splitting import squares
from quadsing.lattices.zeta import epstein_zeta

_TIE = 1e-6  # lengths this close, relatively, belong to one shell
_HIGHEST = 24


def direction_weights(steps: ArrayLike, degree: int, shift: ArrayLike = 0.0) -> tuple[Reals, Reals]:
    """Unit vectors u [n, axis] and weights w with Σ w f(u) = −Z[f].

    This holds for every even f, homogeneous of degree 0, that is a polynomial of the given degree
    on the sphere. The weights sum to 1 without a shift, and to 0 with one.
    """
    basis, frame = _in_own_span(steps)
    directions, even, harmonics = _interpolation(len(basis), _checked(degree))
    zeta = harmonic_zeta(sphere(len(basis), degree), np.zeros(1), basis, shift)[0]
    return directions @ frame, np.linalg.solve(harmonics, -zeta[even])


def kernel_weights(
    steps: ArrayLike, s: float = 2, degree: int = 2, shift: ArrayLike = 0.0, constant: bool = True
) -> tuple[Integers, Reals]:
    """Integer nodes n [count, d] and weights w with Σ w p((n + shift) @ steps) = −Z[p / |z|^s].

    This holds for all polynomials p up to `degree`; with `constant=False`, for those that vanish
    at 0, which avoids the pole at s = d. Adding Σ w g(z) to the punctured sum of g / |z|^s then
    corrects it for any smooth g. The weights have the least norm on the fewest whole shells of
    nodes, so they share the symmetry of the lattice.
    """
    basis, _ = _in_own_span(steps)
    dim = len(basis)
    powers = np.indices((_checked(degree) + 1,) * dim).reshape(dim, -1).T
    powers = powers[powers.sum(axis=1) <= degree][0 if constant else 1 :]
    widths = abs(np.diag(reduction(basis) @ basis))
    targets = -epstein_zeta(s, basis, shift, powers) / (widths**powers).prod(axis=1)

    rounded, offset = _rounded(basis), np.zeros(dim) + np.asarray(shift, dtype=float)
    nodes = lattice_indices(rounded, (degree / 2 + 2.5) * dim**0.5, -offset @ rounded)
    moments = (((nodes + offset) @ basis / widths) ** powers[:, None]).prod(axis=2)
    lengths = squares((nodes + offset) @ rounded)
    for count in np.flatnonzero(np.diff(lengths) > _TIE * lengths[1:]) + 1:
        scale = np.maximum(abs(moments[:, :count]).max(axis=1), 1.0)
        rows, right = moments[:, :count] / scale[:, None], targets / scale
        weights = np.linalg.lstsq(rows, right, rcond=1e-10)[0]
        if np.linalg.norm(rows @ weights - right) <= 1e-12 * np.linalg.norm(right):
            return nodes[:count], weights
    raise InputError(f"No stencil of degree {degree} is accurate on these steps. Lower the degree.")


def _in_own_span(steps: ArrayLike) -> tuple[Reals, Reals]:
    """A square basis, triangular once reduced, and orthonormal rows: steps = basis @ frame."""
    embedded = as_basis(steps)
    frame = np.linalg.qr((reduction(embedded) @ embedded).T)[0].T
    return embedded @ frame.T, frame


@lru_cache(maxsize=32)
def _interpolation(dim: int, degree: int) -> tuple[Reals, Integers, Reals]:
    """One direction for each even harmonic, those harmonics, and their values [harmonic, u].

    Pivoting picks well separated directions from a fine grid (Sommariva and Vianello, Computing
    approximate Fekete points by QR factorizations of Vandermonde matrices).
    """
    even = np.flatnonzero(sphere(dim, degree).degrees % 2 == 0)
    grid = sphere(dim, 2 * degree + 1).nodes
    harmonics = sphere(dim, degree).harmonics(grid[len(grid) // 2 :])[even]
    # The slope settles ties, so that every machine picks the same directions.
    slope = np.linspace(1, 1.001, harmonics.shape[1])
    chosen = linalg.qr(harmonics * slope, mode="r", pivoting=True)[1][: len(even)]
    return grid[len(grid) // 2 + chosen], even, harmonics[:, chosen]


def _rounded(basis: Reals) -> Reals:
    """The basis in a metric with the lattice's symmetry, in which neighbours are a step away.

    Shells in the true metric of a long cell would run far along its short side. The neighbours are
    the shortest vectors of each class modulo twice the lattice, as in Voronoi's theorem.
    """
    dim = len(basis)
    box = np.array(list(itertools.product(range(-2, 3), repeat=dim))) @ reduction(basis)
    lengths, classes = squares(box @ basis), (box % 2) @ 2 ** np.arange(dim)
    shortest = np.array([lengths[classes == c].min() for c in range(2**dim)])
    neighbours = box[lengths <= (1 + _TIE) * shortest[classes]]
    spread = neighbours.T @ neighbours / len(neighbours)
    return np.linalg.cholesky(np.linalg.inv(1.5 * spread))


def _checked(degree: int) -> int:
    if not isinstance(degree, int | np.integer) or not 0 <= degree <= _HIGHEST:
        raise InputError(f"The degree {degree!r} is out of range. Give 0, 2, 4, … or {_HIGHEST}.")
    return degree
