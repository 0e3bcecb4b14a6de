"""Resolvents as short sums of exponentials, which separate a gap Δ = ε' − ε into its two levels."""

import numpy as np
from scipy.optimize import least_squares

from quadsing.arrays import Array, Reals
from quadsing.errors import NotConvergedError

_MOST = 40


def resolvent_rule(
    lowest: float, highest: float, frequencies: Reals, tolerance: float
) -> tuple[Reals, Array]:
    """Times t and weights c[ω, t] with 1/(Δ − iω) = Σ c exp(−Δ t), for Δ in [lowest, highest].

    The error is below `tolerance` / Δ. Both are found by least squares, as in Kaltak, Klimeš and
    Kresse, J. Chem. Theory Comput. 10, 2498, and each number of times starts from the last.
    """
    highest = max(highest, 1.1 * lowest)
    gaps = lowest * (highest / lowest) ** np.sin(np.linspace(0, np.pi / 2, 200))[:, None] ** 2
    targets = np.asarray(gaps / (gaps - 1j * frequencies)).view(float)

    def fitted(logarithms: Reals) -> tuple[Reals, Reals]:
        basis = gaps * np.exp(-gaps * np.exp(logarithms.clip(max=np.log(30 / lowest))))
        weights = np.linalg.lstsq(basis, targets, rcond=1e-14)[0]
        return weights, (basis @ weights - targets).ravel()

    logarithms = -np.log([2 * highest, lowest])
    for count in range(3, _MOST):
        start = np.interp(np.linspace(0, count - 2, count), range(count - 1), logarithms)
        start += np.linspace(-0.1, 0.1, count)
        found = least_squares(
            lambda x: fitted(x)[1], start, ftol=0.05, gtol=None, diff_step=1e-4, max_nfev=15
        )
        logarithms = np.sort(found.x).clip(max=np.log(30 / lowest))
        weights, errors = fitted(logarithms)
        if abs(errors.view(complex)).max() < tolerance:
            return np.exp(logarithms), np.ascontiguousarray(weights).view(complex).T
    raise NotConvergedError(
        f"No {_MOST} exponentials give the resolvent to {tolerance:.0e} for gaps from {lowest:.3g} "
        f"to {highest:.3g}. Ask for less accuracy."
    )
