"""The Madelung correction (Xing and Lin, *Inverse volume scaling*, Eqs. 5 to 7)."""

from dataclasses import dataclass, replace

from chem.corrections.heads import Heads
from chem.corrections.kernel import Kernel
from chem.orbitals import Orbitals, Pair
from chem.systems.base import Solved, System
from quadsing.arrays import Integers
from quadsing.lattices.madelung import madelung
from quadsing.lattices.mesh import Mesh


@dataclass(frozen=True)
class Correction:
    """The multiple of the constant ξ in each of three places. A subclass mends more."""

    in_orbitals: float = 1.0
    in_eris: float = 1.0
    in_exchange: float = 1.0

    def orbitals(self, system: Solved, occupied: Orbitals, virtual: Orbitals) -> Pair:
        """The orbitals of a Hartree–Fock whose exchange sum was punctured, with ε_i + ξ."""
        constant = madelung(system.lattice, system.scf_shape or occupied.mesh.shape)
        return replace(occupied, energies=occupied.energies + self.in_orbitals * constant), virtual

    def ladder_shift(self, system: System, mesh: Mesh) -> float:
        """The 2ξ of the term 2ξT on the right side of the amplitude equation."""
        return 2 * self.in_eris * madelung(system.lattice, mesh.shape)

    def exchange_shift(self, system: System, transfers: Mesh) -> float:
        """What each occupied band adds to the exchange energy."""
        return self.in_exchange * madelung(system.lattice, transfers.shape, transfers.shift)

    def heads(self, system: Solved, occupied: Orbitals, virtual: Orbitals) -> Heads | None:
        """What replaces the node q = 0 in ring terms."""
        return None

    def kernel(self, system: System, transfers: Mesh) -> Kernel:
        """What is added to the Coulomb kernel of exchange and of ladder terms."""
        return {}

    def energy_kernel(self, system: System, transfers: Mesh) -> Kernel:
        """What is added to the kernel in the energy expression, but not in the amplitudes."""
        return {}

    def symmetries(self, group: list[Integers], mesh: Mesh) -> list[Integers]:
        """The operations of `group` that the correction leaves intact."""
        return group
