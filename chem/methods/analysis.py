"""MP2 resolved by momentum transfer, and RPA resolved by order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from chem.methods.channels import all_channels, plane_wave_channel
from chem.methods.driver import reference_for
from chem.methods.mp2 import by_transfer, pair_energy
from chem.methods.options import Options
from chem.methods.result import Parts
from chem.methods.rings import ring_numerator_of_order
from chem.systems.base import System
from quadsing.arguments import whole_number
from quadsing.arrays import Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import wrap


@dataclass(frozen=True, eq=False)
class StructureFactor:
    """S_q(G) and h(q) = Σ'_G 4π S_q(G) / |q + G|², scaled so that the mean of h is the MP2 energy.

    Xing, Li and Lin, *Staggered mesh method*, Eqs. 6 to 10.
    """

    q: Reals  # [node, axis], fractional, in [−½, ½)
    h: Reals  # [node]
    vectors: Reals  # the integer vectors G, [n, axis]
    values: Reals  # [node, n]


def structure_factor(
    system: System,
    mesh: Sequence[int] | None = None,
    vectors: ArrayLike = (),
    staggered: bool = False,
) -> StructureFactor:
    """h(q) at each transfer of the mesh, and S_q(G) for the reciprocal lattice `vectors` G."""
    integers = np.asarray(vectors, dtype=float)
    if integers.size and (integers.shape[-1:] != (3,) or np.any(integers % 1)):
        raise InputError(f"vectors={vectors!r} are no integer triples. Write [(0, 0, 1), ...].")
    integers = integers.reshape(-1, 3)
    reference = reference_for(system, Options("mp2", staggered=staggered), mesh)
    channels, q = all_channels(reference), wrap(reference.transfers.points)
    values = np.empty((len(q), len(integers)))
    for n, vector in enumerate(integers):
        waves = [plane_wave_channel(reference, (transfer + vector)[None]) for transfer in q]
        parts = by_transfer(reference, replace(channels, members=waves), channels)
        values[:, n] = parts.sum(axis=0) / system.volume
    h = by_transfer(reference, channels, channels).sum(axis=0)
    return StructureFactor(q, h, integers, values)


def ring_term(
    system: System, order: int, mesh: Sequence[int] | None = None, staggered: bool = False
) -> Parts:
    """The ring diagrams with `order` ERIs: the direct part is RPA's, the exchange part SOSEX's.

    Order 2 is MP2. Xing and Lin, *Staggered mesh method for RPA*, Eqs. 14 and 15.
    """
    order = whole_number("order", order, "order of a ring diagram", least=2)
    reference = reference_for(system, Options("rpa-sosex", staggered=staggered), mesh)
    channels = all_channels(reference)
    series = partial(ring_numerator_of_order, nk=reference.transfers.size, order=order - 1)
    return pair_energy(reference, channels, channels.map(series, reference, None))


def antisymmetrized_amplitudes(system: System, mesh: Sequence[int], q: ArrayLike) -> Reals:
    """The norm over bands of 2 t_ij^ab − t_ij^ba at one transfer, as [k_i, k_j], for MP2."""
    reference = reference_for(system, Options("mp2"), mesh)
    nodes, bands = reference.transfers, (system.n_occ, system.n_vir)
    amplitudes = np.array(
        [c.left @ c.right.T / c.denominators() for c in all_channels(reference).members]
    ).reshape(nodes.size, nodes.size, *bands, nodes.size, *bands)
    ki, kj = np.indices((nodes.size,) * 2)
    ka = nodes.translate(q, nodes)[ki]
    direct = amplitudes[nodes.sums[ka, nodes.negatives[ki]], ki, :, :, kj]
    crossed = amplitudes[nodes.sums[kj, nodes.negatives[ka]], ki, :, :, kj].swapaxes(3, 5)
    return np.asarray(np.linalg.norm((2 * direct - crossed).reshape(*ki.shape, -1), axis=2))
