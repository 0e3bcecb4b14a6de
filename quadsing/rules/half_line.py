"""The midpoint rule, carried to the half line by a conformal map."""

import numpy as np
from scipy.special import ellipj, ellipk, ellipkm1

from quadsing.arrays import Reals


def half_line_rule(lowest: float, highest: float, rtol: float = 1e-11) -> tuple[Reals, Reals]:
    """Nodes and weights on (0, ∞) for an even function singular on ±i [lowest, highest].

    The map ω = lowest · sc(u) makes the integrand periodic in the widest possible strip, so the
    midpoint rule converges geometrically (Hale, Higham and Trefethen, SIAM J. Numer. Anal. 46,
    2505).
    """
    highest = max(highest, 1.1 * lowest)
    ratio = (lowest / highest) ** 2
    period, strip = ellipkm1(ratio), ellipk(ratio)
    count = int(np.ceil(-np.log(rtol) * period / (4 * np.pi * strip)))
    step = period / (2 * count)
    sn, cn, dn, _ = ellipj((np.arange(count) + 0.5) * step, 1 - ratio)
    nodes, weights = lowest * sn / cn, lowest * dn / cn**2 * step
    # cn loses its digits in the upper half, which is the mirror image ω → lowest · highest / ω.
    mirrored = lowest * highest / nodes
    return np.append(nodes, mirrored), np.append(weights, weights * mirrored / nodes)
