"""What a method may ask of a crystal: orbital energies, Coulomb factors and pair densities."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError, InputTypeError
from quadsing.lattices.mesh import Mesh

#: Orbital energies closer than this, in Hartree, count as equal.
DEGENERATE = 1e-5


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


class System(ABC):
    """A closed-shell insulator. Orbitals are normalised over one cell."""

    name: str
    #: Lattice vectors in rows, in Bohr.
    lattice: Reals
    #: Correlated bands; frozen ones are not counted.
    n_occ: int
    n_vir: int
    #: Whether the occupied energies come from an exchange sum that merely drops q + G = 0.
    #: They are then reported without the Madelung constant, whatever the source had added.
    punctured_exchange: bool = False
    #: The mesh of that exchange sum, where it is not the mesh of the calculation.
    scf_shape: tuple[int, ...] | None = None
    #: Whether every orbital has ψ(−r) = ψ*(r), which makes every ERI real.
    inversion: bool = False

    @property
    def volume(self) -> float:
        return float(abs(np.linalg.det(self.lattice)))

    @property
    def reciprocal(self) -> Reals:
        """Reciprocal lattice vectors in rows."""
        return np.asarray(2 * np.pi * np.linalg.inv(self.lattice).T, dtype=float)

    @property
    @abstractmethod
    def fingerprint(self) -> Mapping[str, Any]:
        """Everything that determines this system's numbers, as a key for the cache."""

    @property
    def noise(self) -> float:
        """The relative noise of an energy from mesh to mesh; by default that of an SCF."""
        return 2e-8

    @cached_property
    def symmetries(self) -> list[Integers]:
        """A group of integer matrices k → k @ S that leave the crystal unchanged."""
        return [np.eye(3, dtype=np.intp)]

    def symmetries_of(self, *meshes: Mesh) -> list[Integers]:
        """Those symmetries that also keep each of the meshes."""
        return [s for s in self.symmetries if all(mesh.image(s) is not None for mesh in meshes)]

    def meshes(self, shape: Sequence[int] | None, staggered: bool) -> tuple[Mesh, Mesh]:
        """The meshes of the occupied and of the virtual orbitals. Nothing is solved yet."""
        if shape is None:
            raise InputError(f"{self.name} has no mesh of its own. Pass one, as in mesh=(3, 3, 3).")
        virtual = Mesh(shape)
        return Mesh(shape, half_steps(virtual) if staggered else 0.0), virtual

    def solved(self, occupied: Mesh, virtual: Mesh) -> "System":
        """The system that has orbitals on these meshes: itself, unless it needs an SCF there."""
        return self

    @abstractmethod
    def occupied(self, mesh: Mesh, core: bool = False) -> Orbitals:
        """The correlated occupied orbitals; with `core`, the frozen occupied ones as well."""

    @abstractmethod
    def virtual(self, mesh: Mesh) -> Orbitals:
        """The correlated virtual orbitals."""

    @abstractmethod
    def factors(self, *pairs: Pair) -> Factors:
        """Coulomb factors B[k, p, r, P] of each pair, as a function of the transfer q.

        k numbers the first mesh of a pair. At one q all pairs share the index P, and

            ⟨p k, s k'+q | r k+q, t k'⟩ = Σ_P B[k, p, r, P] B*[k', t, s, P]

        is the normalised ERI of Xing and Lin, *Finite-size effects in periodic coupled cluster
        calculations*, Eq. 1, without its term q + G = 0.
        """

    @abstractmethod
    def densities(self, pair: Pair, transfers: Reals) -> Array:
        """ρ[k, p, r, n] = ∫_cell ψ*_pk exp(−i Q_n·r) ψ_r,k+q, at fractional Q_n = q + G_n."""


def require_system(system: object) -> None:
    if not isinstance(system, System):
        raise InputTypeError(
            f"A {type(system).__name__} is no system. Make one with chem.gaussian_model, "
            "chem.preset, chem.self_consistent(cell), chem.from_pyscf(mf) or "
            "chem.fixed_potential(mf)."
        )


def sampled_axes(mesh: Mesh) -> list[int]:
    """The axes with more than one point. A single point counts as a mesh of all three."""
    return [axis for axis, m in enumerate(mesh.shape) if m > 1 or mesh.size == 1]


def axis_numbers(axes: str) -> list[int]:
    """The numbers of the axes named: "yz" gives [1, 2]."""
    letters = axes.lower() if isinstance(axes, str) else ""
    if not letters or not set(letters) <= set("xyz") or len(set(letters)) < len(letters):
        raise InputError(
            f'axes={axes!r} names no set of axes. Use "xyz" for a solid, "yz" for a quasi-2D '
            'mesh or "z" for a quasi-1D one.'
        )
    return sorted(map("xyz".index, letters))


def half_steps(mesh: Mesh) -> tuple[float, ...]:
    """The staggering shift: half a step along each sampled axis."""
    return tuple(0.5 * (axis in sampled_axes(mesh)) for axis in range(mesh.dim))


def require_gap(name: str, occupied: Reals, virtual: Reals) -> None:
    """Refuse orbital energies whose virtual bands do not lie above all occupied ones."""
    gap = virtual.min() - occupied.max()
    if not gap > DEGENERATE:
        raise InputError(
            f"{name} has no gap: its lowest virtual energy minus its highest occupied one is "
            f"{gap:.3g} Ha. The methods and their rates hold for insulators only; choose occupied "
            "bands that lie below all the others."
        )
