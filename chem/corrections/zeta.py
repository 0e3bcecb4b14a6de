"""The zeta correction, which removes the error of order 1/Nk that the Madelung constant leaves."""

from dataclasses import dataclass, replace

import numpy as np

from chem.corrections.heads import Heads, heads_along
from chem.corrections.kernel import DEGREE, Kernel, kernel_at
from chem.corrections.madelung import Correction
from chem.orbitals import Orbitals, Pair
from chem.systems.base import Solved, System
from quadsing.lattices.axes import mesh_steps
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.weights import direction_weights, kernel_weights


@dataclass(frozen=True)
class Zeta(Correction):
    #: The degree in the direction of q that the heads resolve.
    degree: int = 4

    def heads(self, system: Solved, occupied: Orbitals, virtual: Orbitals) -> Heads:
        """Weights that cancel the rule's leading error Z[f]/Nk, for any f(u) up to `degree`."""
        steps = mesh_steps(system.reciprocal, occupied.mesh)
        return heads_along(system, occupied, virtual, *direction_weights(steps, self.degree))

    def kernel(self, system: System, transfers: Mesh) -> Kernel:
        """The corrected rule for N(Q) / |Q|², with N smooth, beyond the Madelung constant.

        The rule's error is the zeta-regularised sum of N(Q) / |Q|². The Madelung constant is its
        term in N(0); these weights remove the terms up to `DEGREE` from N(Q) − N(0) at nearby
        nodes. N is gauge invariant, so no derivative of an orbital or of an amplitude is needed.
        """
        steps = mesh_steps(system.reciprocal, transfers)
        nodes, weights = kernel_weights(steps, 2, DEGREE, constant=False)
        nodes, weights = np.vstack([nodes, 0 * nodes[0]]), np.append(weights, -weights.sum())
        return kernel_at(system, transfers, nodes, weights)

    def orbitals(self, system: Solved, occupied: Orbitals, virtual: Orbitals) -> Pair:
        """Diagonalise the Fock operator once more, with `kernel` in its exchange sum.

        The density is not reconverged. Its response leaves a smaller error of order 1/Nk, unless
        the SCF itself had the kernel.
        """
        occupied, virtual = super().orbitals(system, occupied, virtual)
        if system.corrected:
            return occupied, virtual
        mesh, n = occupied.mesh, occupied.count
        energies = np.hstack([occupied.energies, virtual.energies])
        bands = Orbitals(mesh, energies, np.concatenate([occupied.states, virtual.states], axis=1))
        filled = system.occupied(mesh, core=True)
        fock = energies[:, :, None] * np.eye(bands.count, dtype=complex)
        for momenta, weights in self.kernel(system, mesh).values():
            overlaps = system.densities((bands, filled), momenta)
            fock -= np.einsum("kpjn,n,krjn->kpr", overlaps, weights, overlaps.conj()) / mesh.size
        energies, rotation = np.linalg.eigh(fock)
        states = rotation.swapaxes(1, 2) @ bands.states
        return (
            replace(occupied, energies=energies[:, :n], states=states[:, :n]),
            replace(virtual, energies=energies[:, n:], states=states[:, n:]),
        )
