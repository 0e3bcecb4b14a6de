"""The Gaussian-fitted Coulomb factors of a basis on one k-point mesh, held in memory."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf.pbc import scf

from chem.adapter.cells import Cell, adjoint, cartesian
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.factor_sources import build_factors
from chem.orbitals import Factors, Pair
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.plane_waves.factors import factors_at


@dataclass(frozen=True, eq=False)
class FittedIntegrals:
    """L[k, μ, ν, P] = (φ*_μk φ_ν,k+q | P) for every transfer q. The rank of P may vary with q."""

    cell: Cell
    mesh: Mesh
    auxiliary: AuxiliaryBasis
    #: By the number of q, for one of each q and −q.
    stored: dict[int, Array]

    @classmethod
    def built(cls, cell: Cell, auxiliary: AuxiliaryBasis, mesh: Mesh) -> "FittedIntegrals":
        return cls(cell, mesh, auxiliary, build_factors(cell, auxiliary, mesh))

    @property
    def fingerprint(self) -> dict[str, Any]:
        return self.auxiliary.fingerprint

    def core(self, points: Reals) -> Array:
        """The one-electron Hamiltonian h[k, μ, ν]."""
        kpts = cartesian(self.cell, points)
        return np.asarray(scf.KRHF(self.cell, kpts).density_fit().get_hcore(), dtype=complex)

    def potential(self, density: Array) -> Array:
        """J − K/2 of the density matrices D[k, μ, ν], without the terms q + G = 0."""
        count, size = density.shape[:2]
        charges = np.tensordot(density.mT, self.stored[0], axes=3)
        total = self.stored[0] @ charges.conj()
        for q, onward in enumerate(self.mesh.sums):
            factors = factors_at(self.stored, self.mesh, q)
            dressed = (density[onward].mT[:, None] @ factors).reshape(count, size, -1)
            total -= dressed @ adjoint(factors.reshape(count, size, -1)) / 2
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
