"""Corrections that change the Coulomb kernel at a few momenta Q = q + G near zero."""

from dataclasses import dataclass

import numpy as np

from chem.systems.base import System
from quadsing.arrays import Integers, Reals
from quadsing.lattices.axes import mesh_steps, sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.weights import kernel_weights

#: Numerators are treated exactly up to this degree in Q.
DEGREE = 4


@dataclass(frozen=True, eq=False)
class Kernel:
    """For each affected node q: fractional momenta Q[n, axis], and what is added to v(Q)."""

    groups: dict[int, tuple[Reals, Reals]]

    @classmethod
    def at_nodes(cls, system: System, mesh: Mesh, nodes: Integers, weights: Reals) -> "Kernel":
        """From additions to 1/|Q|² at integer nodes [n, sampled axis] of an unshifted mesh."""
        steps = np.zeros((len(nodes), 3), dtype=np.intp)
        steps[:, sampled_axes(mesh)] = nodes
        owners, scaled = mesh.number(steps), 4 * np.pi / system.volume * weights
        return cls(
            {
                int(q): (steps[owners == q] / np.array(mesh.shape), scaled[owners == q])
                for q in np.unique(owners)
            }
        )


def zeta_kernel(system: System, mesh: Mesh) -> Kernel:
    """The corrected rule for N(Q) / |Q|², with N smooth, beyond the Madelung constant.

    The rule's error is the zeta-regularised sum of N(Q) / |Q|². The Madelung constant is its term
    in N(0); these weights remove the terms up to `DEGREE` from the values of N at nearby nodes.
    N is gauge invariant, so no derivative of an orbital or of an amplitude is needed.
    """
    nodes, weights = kernel_weights(mesh_steps(system.reciprocal, mesh), 2, DEGREE, constant=False)
    # The weights act on N(Q) − N(0).
    return Kernel.at_nodes(
        system, mesh, np.vstack([nodes, 0 * nodes[0]]), np.append(weights, -weights.sum())
    )
