"""The Gaussian-fitted Coulomb factors of a basis on one k-point mesh, held in memory."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from chem.adapter.cells import Cell, adjoint, natural_orbitals
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.by_fft import GridIntegrals
from chem.adapter.integrals.core import analytic_core
from chem.adapter.integrals.factor_sources import build_factors
from chem.orbitals import Factors, Pair
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.plane_waves.factors import factors_at
from quadsing.runtime.threads import spread


@dataclass(frozen=True, eq=False)
class FittedIntegrals:
    """L[k, μ, ν, P] = (φ*_μk φ_ν,k+q | P) for every transfer q. The rank of P may vary with q."""

    cell: Cell
    mesh: Mesh
    auxiliary: AuxiliaryBasis
    #: By the number of q, for one of each q and −q.
    stored: dict[int, Array]
    #: Whether they were read from a file, whose contents the auxiliary basis does not fix.
    from_file: bool = False

    @classmethod
    def built(cls, cell: Cell, auxiliary: AuxiliaryBasis, mesh: Mesh) -> "FittedIntegrals":
        return cls(cell, mesh, auxiliary, build_factors(cell, auxiliary, mesh))

    @property
    def fingerprint(self) -> dict[str, Any]:
        if not self.from_file:
            return self.auxiliary.fingerprint
        return {"factors": [each.ravel()[:: 1 + each.size // 997] for each in self.stored.values()]}

    def core(self, points: Reals) -> Array:
        """The one-electron Hamiltonian h[k, μ, ν]."""
        return analytic_core(self.cell, points)

    def potential(self, density: Array) -> Array:
        """J − K/2 of the density matrices D[k, μ, ν], without the terms q + G = 0."""
        (count, size), filled = density.shape[:2], natural_orbitals(density)

        def exchange(q: int) -> Array:
            """What q and −q add to K/2."""
            factors, onward = self.stored[q], self.mesh.sums[q]
            forth = (filled[onward, None] @ factors).reshape(count, size, -1)
            total: Array = forth @ adjoint(forth)
            if q != self.mesh.negatives[q]:
                back = (filled.conj()[:, None] @ factors.swapaxes(1, 2)).reshape(count, size, -1)
                total[onward] += back.conj() @ back.mT
            return total

        charges = np.tensordot(density.mT, self.stored[0], axes=3)
        total = self.stored[0] @ charges.conj() - sum(spread(exchange, list(self.stored)))
        return np.asarray(total / count)

    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        """`Solved.factors`, for orbitals whose states are coefficients of this basis."""

        def of_pair(pair: Pair, transfer: Reals, factors: Array) -> Array:
            left, right = pair
            onward = right.states[left.mesh.translate(transfer, right.mesh)]
            here = factors[self.mesh.nodes_at(left.mesh.points)]
            half = left.states.conj() @ here.reshape(*here.shape[:2], -1)
            return np.asarray(onward[:, None] @ half.reshape(*half.shape[:2], *here.shape[2:]))

        def at_transfer(transfer: Reals) -> list[Array]:
            q = int(self.mesh.translate(transfer, self.mesh)[0])
            factors = factors_at(self.stored, self.mesh, q)
            return [of_pair(pair, transfer, factors) for pair in pairs]

        return at_transfer


Integrals: TypeAlias = FittedIntegrals | GridIntegrals
