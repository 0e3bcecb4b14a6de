"""What a method is handed: a system, its meshes and a correction, and from them the orbitals."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from chem.corrections.heads import Heads
from chem.corrections.madelung import Correction
from chem.orbitals import Orbitals, require_gap
from chem.systems.base import Solved, System
from chem.systems.time_reversal import in_reversal_gauge
from quadsing.arrays import Integers, Reals
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.executors import Executor

#: What to try if amplitudes do not converge.
SMALL_GAP = (
    "The gap may be too small for this method; try madelung='both' or a method of finite order."
)


@dataclass(frozen=True, eq=False)
class Calculation:
    """One energy to compute. `key` names it in the cache, for whatever is saved on the way."""

    system: System
    holes: Mesh
    particles: Mesh
    correction: Correction
    key: Mapping[str, Any]
    executor: Executor | None = None

    @cached_property
    def reference(self) -> "Reference":
        return Reference.on(self.system, self.holes, self.particles, self.correction)


@dataclass(frozen=True, eq=False)
class Reference:
    """The determinant of a correlation method: corrected orbitals on their meshes, with a gap."""

    system: Solved
    occupied: Orbitals
    virtual: Orbitals
    correction: Correction

    @classmethod
    def on(
        cls, system: System, holes: Mesh, particles: Mesh, correction: Correction
    ) -> "Reference":
        system = system.solved(holes, particles)
        occupied, virtual = _finite(system.occupied(holes)), _finite(system.virtual(particles))
        if system.punctured_exchange:
            occupied, virtual = correction.orbitals(system, occupied, virtual)
        require_gap(system.name, occupied.energies, virtual.energies)
        return cls(system, occupied, virtual, correction)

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
        """Those of the crystal that keep both meshes and the correction."""
        group = self.system.symmetries_of(self.occupied.mesh, self.virtual.mesh)
        return self.correction.symmetries(group, self.occupied.mesh)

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
        return self.correction.heads(self.system, self.occupied, self.virtual)

    @cached_property
    def regauged(self) -> "Reference | None":
        """The same with ψ(−k) = ψ*(k), which halves CCD's channels. Real ERIs save more."""
        if self.system.inversion or any(self.occupied.mesh.shift):
            return None
        occupied = in_reversal_gauge(self.occupied, self.system.noise)
        virtual = in_reversal_gauge(self.virtual, self.system.noise)
        return replace(self, occupied=occupied, virtual=virtual) if occupied and virtual else None


def _finite(orbitals: Orbitals) -> Orbitals:
    """A missing band has a zero state, so any ordinary energy will do for it."""
    present = np.isfinite(orbitals.energies)
    filler = orbitals.energies[present].mean()
    return replace(orbitals, energies=np.where(present, orbitals.energies, filler))
