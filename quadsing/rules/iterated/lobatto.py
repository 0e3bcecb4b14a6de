"""The Gauss–Lobatto rule on [0, 1], and what its samples tell about their own resolution.

The rule is closed: two panels share their end, so no jump can hide between them.
"""

import numpy as np
from scipy import special

from quadsing.arrays import Array, Reals

#: Odd, so that a panel centred on a node samples that node again.
ORDER = 25

_ROOTS = np.concatenate([[-1.0], special.roots_jacobi(ORDER - 2, 1, 1)[0], [1.0]])
_LEGENDRE = np.polynomial.legendre.legvander(_ROOTS, ORDER - 1)  # [node, degree]

NODES: Reals = (1 + _ROOTS) / 2
WEIGHTS: Reals = 1 / (ORDER * (ORDER - 1) * _LEGENDRE[:, -1] ** 2)

_ORTHONORMAL = _LEGENDRE / np.sqrt(WEIGHTS @ _LEGENDRE**2)
_BANDS = np.add.outer([ORDER // 2 - 2, ORDER - 8, ORDER - 4], np.arange(4))
_RAMP = np.clip(np.arange(ORDER) / (ORDER - 1) * 1.6 - 0.6, 0, 1)
_HIGH_PASS = (_ORTHONORMAL * np.sin(np.pi / 2 * _RAMP) ** 2) @ _ORTHONORMAL.T
_HIGH_PASS *= np.sqrt(WEIGHTS)


def spectrum(terms: Array) -> Reals:
    """The size of the middle, late and last four Legendre coefficients, [band, panel].

    `terms` [component, panel, node] are the values times their weights.
    """
    sizes = abs(_ORTHONORMAL[:, _BANDS.ravel()].T @ terms.reshape(-1, ORDER).T)
    bands: Reals = sizes.reshape(3, 4, *terms.shape[:2]).sum(axis=1).max(axis=1)
    return bands


def roughness(terms: Array) -> Reals:
    """The part of the values that polynomials of low degree miss, [panel, node]."""
    rough: Reals = abs(terms.reshape(-1, ORDER) @ _HIGH_PASS).reshape(terms.shape).max(axis=0)
    return rough


def curved_ends(values: Array) -> Array:
    """Whether the values [component, panel, node] bend near each end, [side, panel].

    Those beside a jump or a kink do not, and such a feature needs no grading toward it.
    """
    ends = np.stack([values[..., 0:7:3], values[..., :-8:-3]])
    bend = abs(ends @ [NODES[6] - NODES[3], -NODES[6], NODES[3]]).max(axis=1) / NODES[6]
    curved: Array = bend > 2e-5 * np.ptp(values, axis=2).max(axis=0)
    return curved


def interpolate(terms: Array, at: Reals) -> Array:
    """Each panel's polynomial at one point of [0, 1], by the barycentric formula."""
    kernel = 1 / (_LEGENDRE[:, -1] * (at[:, None] - NODES + 1e-200))
    values: Array = np.einsum("cpn,pn->cp", terms, kernel / kernel.sum(axis=1)[:, None] / WEIGHTS)
    return values
