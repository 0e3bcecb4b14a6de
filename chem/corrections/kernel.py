"""Changes of the Coulomb kernel at a few momenta Q = q + G near zero."""

from typing import TypeAlias

import numpy as np

from chem.systems.base import System
from quadsing.arrays import Integers, Reals
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.mesh import Mesh

#: The zeta correction treats numerators exactly up to this degree in Q.
DEGREE = 4

#: For each affected node q: fractional momenta Q[n, axis], and what is added to v(Q).
Kernel: TypeAlias = dict[int, tuple[Reals, Reals]]


def kernel_at(system: System, mesh: Mesh, nodes: Integers, weights: Reals) -> Kernel:
    """From additions to 1/|Q|² at integer nodes [n, sampled axis] of an unshifted mesh."""
    steps = np.zeros((len(nodes), 3), dtype=np.intp)
    steps[:, sampled_axes(mesh)] = nodes
    owners, scaled = mesh.number(steps), 4 * np.pi / system.volume * weights
    momenta = steps / np.array(mesh.shape)
    return {int(q): (momenta[owners == q], scaled[owners == q]) for q in np.unique(owners)}
