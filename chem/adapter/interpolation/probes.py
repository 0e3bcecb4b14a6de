"""The error of a fit, from integrals that it has not seen.

A few k-points of the calculation give a sample of the Hartree, exchange and second-order energies.
Each is computed from the fit, and again by FFT of the orbitals' products on a finer grid, which
holds none of the interpolation points.
"""

from itertools import combinations_with_replacement

import numpy as np

from chem.adapter.grids import repulsion_grid
from chem.adapter.interpolation.fitter import Fitter
from chem.orbitals import Orbitals
from quadsing.arrays import Array, Reals
from quadsing.fitting.fit import Fit
from quadsing.runtime.threads import spread

_SAMPLES = 5


def fit_error(fitter: Fitter, fit: Fit, bands: Orbitals) -> float:
    """An estimate, in Hartree per cell, for the Hartree–Fock and the correlation energy."""
    mesh, n = bands.mesh, fitter.cell.nelectron // 2
    nodes = np.random.default_rng(0).choice(mesh.size, min(_SAMPLES, mesh.size), replace=False)
    k, states, energies = mesh.points[nodes], bands.states[nodes], bands.energies[nodes]
    grid = repulsion_grid(fitter.cell, fitter.tolerance / 4**fitter.attempt / 4)
    on_grid = states @ fitter.functions.on_grid(k, grid)
    at_points = states @ fitter.functions.at(k, fit.points)

    def factors(first: int, second: int, rows: slice, columns: slice) -> tuple[Array, Array]:
        """Exact and fitted B[p, r, P]."""
        q = k[second] - k[first]
        exact, fitted = (
            x[first, rows, None].conj() * x[second, columns] for x in (on_grid, at_points)
        )
        return grid.factors(exact, q), fitted @ fit.root(q)

    # The Hartree potential of the sample's density, in each band.
    squares = [abs(x) ** 2 for x in (at_points, on_grid)]
    fitted, exact = squares[0] @ fit.root(np.zeros(3)), grid.factors(squares[1], np.zeros(3))
    potentials = [(x @ x[:, :n].sum(axis=1).mean(axis=0).conj()).real for x in (fitted, exact)]
    shifts = 2 * (potentials[0] - potentials[1])

    def sample(pair: tuple[int, int]) -> Reals:
        """The errors of exchange and of second order, with holes and particles at these two k."""
        first, second = pair
        forward = factors(first, second, slice(n), slice(None))
        backward = factors(first, second, slice(None), slice(n))
        levels = energies[[first, second]]
        norms = [[(abs(x) ** 2).sum(axis=2) for x in side] for side in (forward, backward)]
        onward, back = (fitted - exact for exact, fitted in norms)
        moved = levels + shifts[[first, second]] - [back.sum(axis=1), onward.sum(axis=0)]
        sums = []
        for left, right, each in zip(forward, backward, (levels, moved), strict=True):
            gaps = each[::-1, None, n:] - each[:, :n, None]
            eris = left[:, n:].reshape(gaps[0].size, left.shape[-1]).conj()
            eris = eris @ right[n:].reshape(gaps[1].size, right.shape[-1]).T
            sums.append(
                -2 * (abs(eris) ** 2 / np.add.outer(gaps[0].ravel(), gaps[1].T.ravel())).sum()
            )
        return np.array([-onward[:, :n].sum(), sums[1] - sums[0]])

    pairs = list(combinations_with_replacement(range(len(k)), 2))
    errors = np.array(spread(sample, pairs))
    errors[:, 0] += shifts[:, :n].sum(axis=1).mean()
    # On the whole mesh, one pair of k-points in Nk has q = 0.
    equal = np.array([first == second for first, second in pairs])
    weights = np.where(equal, 1 / len(k), (mesh.size - 1) / max((~equal).sum(), 1)) / mesh.size
    mean = weights @ errors
    scatter = np.sqrt(weights @ (errors - mean) ** 2 / len(k))
    return float((abs(mean) + scatter).max())
