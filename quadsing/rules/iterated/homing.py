"""Closing in on a jump, a kink or a peak for two values a halving, where a probe pays eight."""

from collections.abc import Callable

import numpy as np

from quadsing.arrays import Array, Integers, Reals

_MOST_HALVINGS = 46


def home(
    sample: Callable[[Integers, Reals], Array], centre: Reals, reach: Reals, share: Reals
) -> tuple[Reals, Reals]:
    """Narrow each window centre ± reach to the half with the largest second difference.

    `sample(windows, x)` gives values [component, window, node]. A window stays as it is once the
    function looks smooth in it, or what it holds has fallen well below its `share` of the error.
    This only chooses where to cut: every panel is judged afterwards.
    """
    centre, reach, k = centre.copy(), reach.copy(), np.arange(len(centre))
    three = sample(k, centre[:, None] + reach[:, None] * [-1, 0, 1])
    bend = abs(np.diff(three, 2)).max(axis=0)[:, 0]
    worst = bend * reach
    for _ in range(_MOST_HALVINGS):
        half = reach[k] / 2
        five = np.empty((*three.shape[:2], 5))
        five[..., ::2] = three
        five[..., 1::2] = sample(k, centre[k, None] + half[:, None] * [-1, 1])
        bends = abs(five[..., :-2] + five[..., 2:] - 2 * five[..., 1:-1]).max(axis=0)
        left, middle, right = bends.T
        side = np.where(middle >= np.maximum(left, right), 1, np.where(left > right, 0, 2))
        sharpest = np.maximum(middle, np.maximum(left, right))
        # A parabola bends equally at all three nodes, by a quarter of what it did.
        rough = (sharpest > 0.4 * bend) | (np.minimum(left, right) < 0.3 * sharpest)
        centre[k] += rough * (side - 1) * half
        reach[k] = np.where(rough, half, reach[k])
        worst = np.maximum(worst, sharpest * half)
        matters = sharpest * half > np.minimum(share[k] / 4, worst / 300)
        on = np.flatnonzero(rough & matters & (half > 2e-15))
        if not len(on):
            break
        k, bend, worst = k[on], sharpest[on], worst[on]
        three = five[:, on[:, None], side[on, None] + np.arange(3)]
    return centre, reach
