"""The metric in which a homogeneous function is roundest, so that it needs few harmonics."""

import numpy as np
from scipy import optimize

from quadsing.arrays import Array, Reals
from quadsing.lattices.sphere import sphere

_ROUND = 1e-4  # a misfit that a few more harmonics remove
_LARGEST_STRETCH = 3.0  # as a logarithm, for one search


def rounding_map(directions: Reals, values: Array, degree: float) -> Reals:
    """A matrix T, of determinant 1, that makes a function simple on the sphere |x @ T| = 1.

    The function is homogeneous of `degree`, with `values` at unit `directions`. A power of a
    quadratic form becomes constant, and a polynomial times such a power becomes a polynomial.
    """
    identity = np.eye(directions.shape[1])
    if abs(values - values[0]).max() <= 1e-9 * abs(values[0]):
        return identity

    def misfit(stretch: Reals, level: int = 4) -> float:
        return float(np.linalg.norm(_residual(stretch, directions, values, degree, level)))

    quadratic = _from_quadratic_form(directions, values, degree)
    if quadratic is not None and misfit(quadratic, 0) < _ROUND:
        return quadratic
    best = identity if quadratic is None else min(identity, quadratic, key=misfit)
    for level in (2, 4):
        if misfit(best) > _ROUND:
            found = _search(best, directions, values, degree, level)
            best = found if misfit(found) < misfit(best) / 5 else best
    return best


def _from_quadratic_form(directions: Reals, values: Array, degree: float) -> Reals | None:
    """The T for which |x @ T|^degree is nearest to the function's modulus, if there is one."""
    sizes = abs(values) / abs(values).max()
    if abs(degree) < 0.02 or sizes.min() < 1e-4 ** abs(degree):
        return None
    products = np.einsum("ui,uj,u->uij", directions, directions, sizes ** (-2 / degree))
    form = np.linalg.lstsq(products.reshape(len(sizes), -1), np.ones(len(sizes)))[0]
    squares, axes = np.linalg.eigh(form.reshape(products.shape[1:]))
    return _unimodular(np.log(squares) / 2, axes) if squares[0] > 1e-8 * squares[-1] else None


def _search(start: Reals, directions: Reals, values: Array, degree: float, level: int) -> Reals:
    lower = np.tril_indices(len(start))

    def stretched(entries: Reals) -> Reals:
        logarithm = np.zeros_like(start)
        logarithm[lower] = np.append(entries, 0.0)
        return start @ _unimodular(*np.linalg.eigh(logarithm))

    result = optimize.least_squares(
        lambda entries: _residual(stretched(entries), directions, values, degree, level),
        np.zeros(len(lower[0]) - 1),
        bounds=(-_LARGEST_STRETCH, _LARGEST_STRETCH),
        max_nfev=20,
        ftol=1e-3,
        xtol=1e-5,
    )
    return stretched(result.x)


def _unimodular(logarithms: Reals, axes: Reals) -> Reals:
    stretch: Reals = axes * np.exp(logarithms - logarithms.mean()) @ axes.T
    return stretch


def _residual(stretch: Reals, directions: Reals, values: Array, degree: float, level: int) -> Reals:
    """What harmonics up to `level` leave of the function in the new metric, relatively."""
    vectors = directions @ stretch
    lengths = np.linalg.norm(vectors, axis=1)
    harmonics = sphere(len(stretch), level).harmonics(vectors / lengths[:, None]).T
    angular = values * lengths**-degree
    residual = angular - harmonics @ np.linalg.lstsq(harmonics, angular)[0]
    parts: Reals = np.concatenate([residual.real, residual.imag]) / np.linalg.norm(angular)
    return parts
