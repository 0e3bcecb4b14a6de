"""The reference determinant of a correlation method: orbitals on their meshes, with a gap."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chem.corrections.heads import Heads, head_wing, zeta_heads
from chem.corrections.kernel import Kernel, zeta_kernel
from chem.corrections.orbitals import corrected_orbitals
from chem.methods.options import Options
from chem.orbitals import Orbitals, require_gap
from chem.systems.base import System
from quadsing.arrays import Integers, Reals
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.madelung import madelung
from quadsing.lattices.mesh import Mesh

#: What to try if amplitudes do not converge.
SMALL_GAP = (
    "The gap may be too small for this method; try madelung='both' or a method of finite order."
)


@dataclass(frozen=True, eq=False)
class Reference:
    """Orbitals whose energies have every shift that `options` asks for."""

    system: System
    occupied: Orbitals
    virtual: Orbitals
    options: Options

    @classmethod
    def on(cls, system: System, holes: Mesh, particles: Mesh, options: Options) -> "Reference":
        system = system.solved(holes, particles)
        occupied, virtual = _finite(system.occupied(holes)), _finite(system.virtual(particles))
        if system.punctured_exchange and options.shifts_orbitals:
            shift = madelung(system.lattice, system.scf_shape or holes.shape)
            occupied = replace(occupied, energies=occupied.energies + shift)
            if options.correction == "zeta":
                occupied, virtual = corrected_orbitals(system, occupied, virtual)
        require_gap(system.name, occupied.energies, virtual.energies)
        return cls(system, occupied, virtual, options)

    @cached_property
    def transfers(self) -> Mesh:
        """The mesh of q = k_a − k_i."""
        return self.occupied.mesh.transfers_to(self.virtual.mesh)

    @cached_property
    def opposite(self) -> Integers:
        """The number of −q, for each transfer q."""
        return self.transfers.nodes_at(-self.transfers.points)

    @property
    def symmetries(self) -> list[Integers]:
        """Those of the crystal that keep both meshes, and a head's one direction."""
        group = self.system.symmetries_of(self.occupied.mesh, self.virtual.mesh)
        if self.options.correction != "head-wing":
            return group
        axis = sampled_axes(self.occupied.mesh)[0]
        return [s for s in group if np.flatnonzero(s[axis]).tolist() == [axis]]

    @property
    def irreducible_transfers(self) -> tuple[Integers, Integers]:
        """Nodes and multiplicities for a sum over channels, where −q is as good as q."""
        return self.system.irreducible_transfers(self.occupied.mesh, self.virtual.mesh, True)

    def gaps(self, q: Reals) -> Reals:
        """ε_a(k + q) − ε_i(k), as [k, i, a]."""
        partner = self.occupied.mesh.translate(q, self.virtual.mesh)
        return self.virtual.energies[partner, None, :] - self.occupied.energies[:, :, None]

    @cached_property
    def heads(self) -> Heads | None:
        """What replaces the node q = 0 in ring terms, if the correction replaces it."""
        if self.options.correction == "head-wing":
            return head_wing(self.system, self.occupied, self.virtual)
        if self.options.correction == "zeta":
            return zeta_heads(self.system, self.occupied, self.virtual, head_degree(self.options))
        return None

    @cached_property
    def kernel(self) -> Kernel | None:
        """What the correction adds to the Coulomb kernel of ladder terms."""
        zeta = self.options.correction == "zeta"
        return zeta_kernel(self.system, self.transfers) if zeta else None


def head_degree(options: Options) -> int:
    """The degree in q̂ to resolve. Each ERI brings two; longer rings fall off geometrically."""
    if options.ladders:
        return 6
    return 8 if options.method.startswith("rpa") else 4


def _finite(orbitals: Orbitals) -> Orbitals:
    """A missing band has a zero state, so any ordinary energy will do for it."""
    present = np.isfinite(orbitals.energies)
    filler = orbitals.energies[present].mean()
    return replace(orbitals, energies=np.where(present, orbitals.energies, filler))
