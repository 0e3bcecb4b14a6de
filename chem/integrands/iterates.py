"""The amplitudes of CCD(n) on one mesh, for use inside a term."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chem.integrands.lines import Line
from chem.methods.ccd.solver import AmplitudeMap
from chem.methods.driver import checked_meshes
from chem.methods.options import Options
from chem.methods.reference import Reference
from chem.systems.bands import BandSystem
from quadsing.arrays import Array, Reals
from quadsing.contractions.layouts import Space
from quadsing.errors import InputError, NotConvergedError
from quadsing.lattices.mesh import Mesh


@dataclass(frozen=True, eq=False)
class Iterate:
    """T_n of Xing and Lin, Eq. 9, with the Madelung correction, as the solver stores it."""

    values: Array  # [channel, k_i, i, a, k_j, j, b]
    space: Space
    reference: Reference

    @classmethod
    def solved(cls, system: BandSystem, n: int, mesh: Mesh) -> "Iterate":
        options = Options(f"ccd({n})")
        meshes = checked_meshes(system, options, mesh.shape, mesh.shift)
        reference = Reference.on(system, *meshes, options.treatment)
        update = AmplitudeMap(reference)
        amplitude = update.first()
        with np.errstate(over="ignore", invalid="ignore"):
            for _ in range(n - 1):
                amplitude = update(amplitude)
        if not np.isfinite(amplitude).all():
            raise NotConvergedError(f"The amplitudes of ccd({n}) overflowed. Use fewer iterations.")
        pair = mesh.size, system.n_occ, system.n_vir
        values = mesh.size * amplitude.reshape(-1, *pair, *pair)
        return cls(values, update.space, reference.regauged or reference)

    def between(self, legs: Sequence[Line], weight: float) -> Array:
        """t_ij^ab as [node..., a, i, j, b], for these legs' own phases and choice of bands.

        `weight` is the volume of a grid point.
        """
        holes, particles = self.reference.occupied, self.reference.virtual
        nodes, overlaps = [], []
        for leg, own in zip(legs, (particles, holes, holes, particles), strict=True):
            where = self._nodes(leg.k)
            nodes.append(where[leg.labels])
            overlaps.append((leg.states.conj() @ own.states[where].swapaxes(1, 2))[leg.labels])
        mesh, (ka, ki, kj, _) = self.space.mesh, np.broadcast_arrays(*nodes)
        # Under time reversal, a channel that is not stored is the conjugate of its opposite.
        q = mesh.sums[ka, mesh.negatives[ki]]
        stored = self.space.stand_ins[q]
        ki, kj = (np.where(stored == q, k, mesh.negatives[k]) for k in (ki, kj))
        block = self.values[np.searchsorted(self.space.stored, stored), ki, :, :, kj]
        block = np.where((stored == q)[..., None, None, None, None], block, block.conj())
        a, i, j, b = overlaps
        operands = block, a, i.conj(), j.conj(), b
        rotated = np.einsum("...iajb,...Aa,...Ii,...Jj,...Bb->...AIJB", *operands, optimize=True)
        return np.asarray(weight**4 * rotated)

    def _nodes(self, k: Reals) -> Array:
        mesh = self.reference.occupied.mesh
        try:
            return mesh.nodes_at(k)
        except InputError:
            raise InputError(
                f"The amplitudes of CCD(n) are known on the mesh {mesh}, and this term needs one "
                "elsewhere. Choose a mesh that holds ki, kj and ka."
            ) from None
