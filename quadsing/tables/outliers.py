"""The one row of a table that the others contradict."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Reals

#: Rows beyond so many of the finest have no weight in a limit.
_FINEST = 12
#: The odds against a fall of the misfit by chance, and its least fall however many rows there are.
#: An offset below a share of the last step needs more, since every row has some noise.
_GROSS, _SLIGHT, _SHARE = (30.0, 3.0), (1e4, 30.0), 0.03
#: No other row may explain the misfit nearly as well.
_LEAD = 2.0


class Outlier(NamedTuple):
    """The row's number, its distance from the others' curve, and a bound on their noise."""

    row: int
    offset: float
    scatter: float


def outlier(
    sizes: Sequence[float], values: Sequence[float], powers: Sequence[float], noise: float
) -> Outlier | None:
    """The row without which the others follow limit + Σ c_p m^−p far better, if there is one.

    Fits with any number of the powers must not name different rows. The coarsest is never named,
    since it is expected to stray, and fewer than five rows cannot tell.
    """
    m, y = np.array(sizes[-_FINEST:]), np.array(values[-_FINEST:]) - values[-1]
    noise = max(noise, float(np.spacing(max(map(abs, values)))))
    counts = range(1, min(len(powers), len(m) - 3) + 1 if len(m) > 4 else 0)
    series = [*powers, max(powers, default=0) + 1]
    fits = {k: [_fit(m, y, series[: k + 1], row) for row in range(len(m) + 1)] for k in counts}
    named = {}
    for count, each in fits.items():
        *without, whole = (max(misfit, noise) for misfit, _ in each)
        row, rival = np.argsort(without)[:2].tolist()
        odds, least = _GROSS if abs(each[row][1]) > _SHARE * abs(y[-2]) else _SLIGHT
        fall = max(least, odds ** (1 / (len(m) - count - 2)))
        if row and whole > fall * without[row] and without[rival] > _LEAD * without[row]:
            named[row] = each[row][1]
    if len(named) != 1:
        return None
    row, offset = named.popitem()
    # A fit with one row to spare can absorb most of the scatter.
    scatter, _ = fits[min(counts[-1], len(m) - 4)][row]
    return Outlier(row + len(sizes) - len(m), offset, max(2 * scatter, noise))


def _fit(m: Reals, y: Reals, powers: Sequence[float], row: int) -> tuple[float, float]:
    """The misfit of all rows but one, and that one's offset.

    The last power only sets the weights, so that its share of each residual is alike.
    """
    others = np.arange(len(m)) != row
    weights = others * (m / m[-1]) ** powers[-1]
    terms = (m[0] / m[:, None]) ** np.array([0, *powers[:-1]])
    residuals = y - terms @ np.linalg.lstsq(terms * weights[:, None], y * weights)[0]
    return float(np.linalg.norm(weights * residuals)), float(residuals[~others].sum())
