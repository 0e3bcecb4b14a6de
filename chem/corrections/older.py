"""Two older treatments of q = 0, which the staggered-mesh papers compare with."""

import numpy as np

from chem.corrections.heads import Heads, heads_along
from chem.corrections.kernel import Kernel, kernel_at
from chem.corrections.madelung import Correction
from chem.orbitals import Orbitals
from chem.systems.base import Solved, System
from quadsing.arrays import Integers
from quadsing.lattices.axes import mesh_steps, sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.splines import spline_weights


class HeadWing(Correction):
    """The one limit along the first sampled axis (Xing and Lin, *Staggered RPA*, Fig. 9)."""

    def heads(self, system: Solved, occupied: Orbitals, virtual: Orbitals) -> Heads:
        step = mesh_steps(system.reciprocal, occupied.mesh)[:1]
        return heads_along(system, occupied, virtual, step / np.linalg.norm(step), np.ones(1))

    def symmetries(self, group: list[Integers], mesh: Mesh) -> list[Integers]:
        axis = sampled_axes(mesh)[0]
        return [s for s in group if np.flatnonzero(s[axis]).tolist() == [axis]]


class Interpolation(Correction):
    """Structure-factor interpolation (Xing, Li and Lin, *Staggered mesh method*, section 3.1).

    The energy is Σ_Q v(Q) S(Q), and a cubic spline of S is summed on a finer mesh. The paper's is
    50 times finer; in three dimensions 10 leaves out only a thousandth of the correction.
    """

    def energy_kernel(self, system: System, transfers: Mesh) -> Kernel:
        steps = mesh_steps(system.reciprocal, transfers)
        return kernel_at(system, transfers, *spline_weights(steps, 10 if len(steps) == 3 else 50))
