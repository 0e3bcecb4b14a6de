"""How large the other parts of an error may be, beside its leading term.

No one size is assumed. Each is spread evenly in the logarithm over a wide range, and the data
decide which combinations count. docs/rates.md gives the reason for each range.
"""

from typing import NamedTuple

import numpy as np

from quadsing.arrays import Reals

_COUNT = 256
#: The weight of a scenario falls by this factor for each unusual thing that it needs.
RARE = 0.1
#: Below this many points an axis, the smooth part commonly buries a power law.
SMALL_MESH = 8


class Scenarios(NamedTuple):
    """One array for each parameter of the error model, over the scenarios.

    Attributes:
        prior: The logarithm of the scenario's weight.
        weight, length: The power that lies g above the leading one has the relative size
            weight · (length / m)^g.
        step: The distance between powers, where theory names none.
        smooth, decay, wobble: The smooth part is e^(−(decay ± i wobble) m), and on the coarsest
            mesh `smooth` times the leading term.
        erratic: The relative size of the jumps of the constant from mesh to mesh.
        floor: Noise that nobody declared, relative to what is observed on the finest meshes.
    """

    prior: Reals
    weight: Reals
    length: Reals
    step: Reals
    smooth: Reals
    decay: Reals
    wobble: Reals
    erratic: Reals
    floor: Reals


def scenarios(finest: float, steady: bool, singular: bool) -> Scenarios:
    """The same quasi-random choice at every call.

    Unless `steady`, the constant always jumps. If theory knows what is `singular`, it seldom does.
    """
    u = np.outer(np.sqrt([2, 3, 5, 7, 11, 13, 17, 19]), np.arange(1, _COUNT + 1)) % 1
    decay = _between(u[0], min(2 / finest, 0.3), 3)
    erratic = _between(u[6], 0.01, 10, share=1 / 4) if steady else _between(u[6], 0.3, 10)
    floor = _between(u[7], 0.01, 1, share=1 / 8)
    unresolved = (decay < 6 / finest) & (finest >= SMALL_MESH)
    unusual = np.sum([unresolved, floor > 0, (erratic > 0) & singular], axis=0)
    return Scenarios(
        prior=np.log(RARE) * unusual,
        weight=_between(u[1], 0.3, 20),
        length=_between(u[2], 0.7, 8),
        step=np.array([0.5, 1, 1, 2])[(4 * u[3]).astype(int)],
        smooth=_between(u[4], 0.01, 1e4, share=1 / 2),
        decay=decay,
        wobble=_between(u[5], decay / 10, 3),
        erratic=erratic,
        floor=floor,
    )


def _between(u: Reals, low: float | Reals, high: float, share: float = 1.0) -> Reals:
    """From `low` to `high` in this `share` of the scenarios, and 0 in the others."""
    return np.where(u < share, low * (high / low) ** (u / share), 0.0)
