"""The error of a fit, from integrals that it has not seen.

A few k-points of the calculation give a sample of the Hartree, exchange and second-order energies.
Each is computed from the fit, and again by FFT of the orbitals' products on a finer grid, which
holds none of the interpolation points.
"""

import numpy as np
from scipy import fft

from chem.adapter.grids import repulsion_grid
from chem.adapter.interpolation.fitter import Fitter
from chem.orbitals import Orbitals
from quadsing.arrays import Array, Reals
from quadsing.fitting.fit import Fit
from quadsing.runtime.threads import spread

#: So many k-points are each paired with the next, and so many of them with themselves.
_SAMPLES, _EQUAL = 12, 2


def fit_error(fitter: Fitter, fit: Fit, bands: Orbitals) -> float:
    """An estimate, in Hartree per cell, for the Hartree–Fock and the correlation energy."""
    mesh, n = bands.mesh, fitter.cell.nelectron // 2
    nodes = np.random.default_rng(0).choice(mesh.size, min(_SAMPLES, mesh.size), replace=False)
    k, states, energies = mesh.points[nodes], bands.states[nodes], bands.energies[nodes]
    grid = repulsion_grid(fitter.cell, fitter.tolerance / 4**fitter.attempt / 4)
    on_grid = fitter.functions.on_grid(k, grid)
    for values, coefficients in zip(on_grid, states, strict=True):
        values[:] = coefficients @ values
    at_points = states @ fitter.functions.at(k, fit.points)

    def factors(first: int, second: int, rows: slice, columns: slice) -> tuple[Array, Array]:
        """Exact and fitted B[p, r, P]."""
        q = k[second] - k[first]
        exact, fitted = (
            x[first, rows, None].conj() * x[second, columns] for x in (on_grid, at_points)
        )
        return grid.factors(exact, q), fitted @ fit.root(q)

    # The Hartree potential of the sample's density, in each band.
    density = [(abs(x[:, :n]) ** 2).sum(axis=1).mean(axis=0) for x in (at_points, on_grid)]
    modes = (grid.transform(density[1]) * grid.green(np.zeros(3))).reshape(grid.shape)
    exact = fft.ifftn(modes).real.ravel() * grid.volume
    fitted = fit.kernel(np.zeros(3)).real @ density[0]
    shifts = 2 * (abs(at_points) ** 2 @ fitted - [abs(x) ** 2 @ exact for x in on_grid])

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

    pairs = [(j, j) for j in range(min(_EQUAL, len(k)))]
    pairs += [(j - 1, j) for j in range(len(k)) if len(k) > 1]
    errors = np.array(spread(sample, pairs))
    errors[:, 0] += shifts[:, :n].sum(axis=1).mean()
    # On the whole mesh, one pair of k-points in Nk has q = 0.
    equal = np.array([first == second for first, second in pairs])
    weights = np.where(equal, 1 / equal.sum(), (mesh.size - 1) / len(k)) / mesh.size
    mean = weights @ errors
    scatter = np.sqrt(weights @ (errors - mean) ** 2 / len(k))
    return float((abs(mean) + scatter).max())
