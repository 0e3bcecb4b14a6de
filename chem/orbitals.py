"""Bands on a mesh, and the pairs of them that have Coulomb factors."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh

#: Orbital energies closer than this, in Hartree, count as equal.
DEGENERATE = 1e-5
#: The remedy for Coulomb factors that do not fit in memory.
INTERPOLATE = (
    "With fitting='interpolated', for chem.self_consistent or chem.fixed_potential, memory grows "
    "only as the number of k-points."
)


@dataclass(frozen=True, eq=False)
class Orbitals:
    """Some bands at every node of a mesh.

    A band that is missing at some k has energy +inf there and a zero state, so it drops out of
    every sum. Only the system that made `states` knows their basis.
    """

    mesh: Mesh
    energies: Reals  # [k, band]
    states: Array  # [k, band, basis]

    @property
    def count(self) -> int:
        return int(self.energies.shape[1])


#: The pair densities ψ*_pk ψ_r,k+q, with p from the first orbitals and r from the second.
Pair: TypeAlias = tuple[Orbitals, Orbitals]


#: From a fractional momentum transfer q, the factors B[k, p, r, P] of each of some pairs.
Factors: TypeAlias = Callable[[Reals], list[Array]]


def require_gap(name: str, occupied: Reals, virtual: Reals) -> None:
    """Refuse orbital energies whose virtual bands do not lie above all occupied ones."""
    gap = virtual.min() - occupied.max()
    if not gap > DEGENERATE:
        raise InputError(
            f"{name} has no gap: its lowest virtual energy minus its highest occupied one is "
            f"{gap:.3g} Ha. The methods and their rates hold for insulators only; choose occupied "
            "bands that lie below all the others."
        )
