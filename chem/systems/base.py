"""What a method may ask of a crystal: orbital energies, Coulomb factors and pair densities."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from chem import adapter
from chem.orbitals import Factors, Orbitals, Pair
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError, InputTypeError
from quadsing.fitting.pairs import Fitted
from quadsing.lattices.axes import half_steps
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.executors import Executor

#: Gives, for some nodes q: fractional momenta Q[n, axis], and what a correction adds to v(Q).
Additions: TypeAlias = Callable[[], Mapping[int, tuple[Reals, Reals]]]


class System(ABC):
    """A closed-shell insulator. Orbitals are normalised over one cell.

    Users may rely on `name`, `lattice`, `n_occ` and `n_vir`. The rest serves the methods.
    """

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
    #: What interpolates the integrals, if they are interpolated.
    fitter: adapter.Fitter | None = None
    #: Whether the SCF had a correction's kernel in its exchange sum.
    corrected: bool = False
    #: Attributes that are rebuilt on demand, and not sent to workers.
    _scratch: tuple[str, ...] = ()

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in self._scratch}

    def __repr__(self) -> str:
        return f"{self.name}: {self.n_occ} + {self.n_vir} bands"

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
        return self.fitter.tolerance if self.fitter else 2e-8

    def noise_in(self, energy: float) -> float:
        """That noise in Hartree. An interpolated fit has one tolerance for every energy."""
        return self.fitter.tolerance if self.fitter else self.noise * abs(energy)

    @cached_property
    def symmetries(self) -> list[Integers]:
        """A group of integer matrices k → k @ S from rotations and time reversal."""
        return [np.eye(3, dtype=np.intp)]

    def symmetries_of(self, *meshes: Mesh) -> list[Integers]:
        """Those symmetries that also keep each of the meshes."""
        return [s for s in self.symmetries if all(mesh.image(s) is not None for mesh in meshes)]

    def irreducible_transfers(
        self, first: Mesh, second: Mesh, reversible: bool
    ) -> tuple[Integers, Integers]:
        """Nodes q and their multiplicities in a sum. If `reversible`, −q is as good as q."""
        signs = (1, -1) if reversible else (1,)
        group = (sign * s for s in self.symmetries_of(first, second) for sign in signs)
        return first.transfers_to(second).orbits(group)

    def meshes(self, shape: Sequence[int] | None, staggered: bool) -> tuple[Mesh, Mesh]:
        """The meshes of the occupied and of the virtual orbitals. Nothing is solved yet."""
        if shape is None:
            raise InputError(f"{self.name} has no mesh of its own. Pass one, as in mesh=(3, 3, 3).")
        virtual = Mesh(shape)
        return Mesh(shape, half_steps(virtual) if staggered else 0.0), virtual

    def prepared(self, kernel: Additions, executor: Executor | None) -> System:
        """The system for one calculation. It may take `kernel` into its SCF, and use `executor`."""
        return self

    @abstractmethod
    def solved(self, occupied: Mesh, virtual: Mesh) -> Solved:
        """The system that has orbitals on these meshes."""


class Solved(System):
    """A system that needs no further SCF."""

    def solved(self, occupied: Mesh, virtual: Mesh) -> Solved:
        return self

    @abstractmethod
    def occupied(self, mesh: Mesh, core: bool = False) -> Orbitals:
        """The correlated occupied orbitals; with `core`, the frozen occupied ones as well."""

    @abstractmethod
    def virtual(self, mesh: Mesh) -> Orbitals:
        """The correlated virtual orbitals."""

    @abstractmethod
    def factors(self, *pairs: Pair, precise: bool = False) -> Factors:
        """Coulomb factors B[k, p, r, P] of each pair, as a function of the transfer q.

        k numbers the first mesh of a pair. At one q all pairs share the index P, and

            ⟨p k, s k'+q | r k+q, t k'⟩ = Σ_P B[k, p, r, P] B*[k', t, s, P]

        is the normalised ERI of Xing and Lin, *Finite-size effects in periodic coupled cluster
        calculations*, Eq. 1, without its term q + G = 0. `precise` tightens any compression, for
        the exchange energy, in which 1/q² amplifies its error.
        """

    @abstractmethod
    def densities(self, pair: Pair, transfers: Reals) -> Array:
        """ρ[k, p, r, n] = ∫_cell ψ*_pk exp(−i Q_n·r) ψ_r,k+q, at fractional Q_n = q + G_n."""

    def fitted(self, occupied: Orbitals, virtual: Orbitals) -> Fitted | None:
        """The fit and these orbitals' values at its points, if the factors separate further."""
        return None

    def dipoles(self, occupied: Orbitals, virtual: Orbitals) -> Array | None:
        """∇_q ⟨u_ik|u_a,k+q⟩ as [fractional axis, k, i, a], if no other bands need be solved."""
        return None

    def hartree_energy(self, mesh: Mesh) -> float:
        """The Hartree–Fock energy of the orbitals on this mesh, but for exchange."""
        raise InputError(
            f"{self.name} has bands but no ions, and so no Hartree–Fock energy. Use the method "
            "'exchange', or a crystal."
        )


def require_system(system: object) -> None:
    if not isinstance(system, System):
        raise InputTypeError(
            f"A {type(system).__name__} is no system. Make one with chem.gaussian_model, "
            "chem.preset, chem.self_consistent(cell), chem.from_pyscf(mf) or "
            "chem.fixed_potential(mf)."
        )
