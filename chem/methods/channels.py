"""Particle–hole pairs, sorted by their momentum transfer q."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from chem.methods.reference import Reference
from chem.orbitals import Factors
from quadsing.arrays import Array, Reals
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread


@dataclass(frozen=True, eq=False)
class Channel:
    """A matrix left @ right.T from the pairs (i k, a k+q) to the pairs (j k', b k'−q).

    Pairs are numbered by (k, occupied band, virtual band). From `channel_at`, the matrix is the
    normalised ERI ⟨ij|ab⟩.
    """

    left: Array  # [pair, P]
    right: Array  # [pair, P]
    left_gaps: Reals  # [pair]
    right_gaps: Reals  # [pair]

    @property
    def reversed(self) -> "Channel":
        """The channel at −q."""
        return Channel(self.right, self.left, self.right_gaps, self.left_gaps)

    def denominators(self, rows: Array | slice = slice(None)) -> Reals:
        """ε_i + ε_j − ε_a − ε_b."""
        return -self.left_gaps[rows, None] - self.right_gaps

    def widened(self, left: Array, right: Array) -> "Channel":
        return replace(
            self, left=np.hstack([self.left, left]), right=np.hstack([self.right, right])
        )


@dataclass(frozen=True, eq=False)
class Channels:
    """A channel for each node of the transfer mesh, then any that together replace q = 0."""

    members: list[Channel]
    origin_weights: Reals

    def map(
        self,
        function: Callable[[Channel], Channel],
        reference: Reference,
        executor: Executor | None,
    ) -> "Channels":
        """Apply a function that commutes with `reversed`, so that q and −q share the work."""
        opposite = np.append(reference.opposite, range(len(reference.opposite), len(self.members)))
        halves = np.flatnonzero(np.arange(len(opposite)) <= opposite)
        done = spread(function, [self.members[q] for q in halves], executor, "Ring amplitudes")
        return replace(self, members=_unfolded(dict(zip(halves, done, strict=True)), opposite))


def particle_hole_factors(reference: Reference) -> Factors:
    occupied, virtual = reference.occupied, reference.virtual
    return reference.system.factors((occupied, virtual), (virtual, occupied))


def channel_at(reference: Reference, factors: Factors, node: int) -> Channel:
    q = reference.transfers.points[node]
    return as_channel(reference, q, *factors(q))


def as_channel(reference: Reference, q: Reals, excite: Array, relax: Array) -> Channel:
    """The channel of the factors B[k, i, a, P] and B[k, b, j, P] at one transfer."""
    source = reference.occupied.mesh.translate(-q, reference.virtual.mesh)
    right = relax[source].conj().swapaxes(1, 2)
    width = excite.shape[-1]
    return Channel(
        excite.reshape(-1, width).copy(),
        right.reshape(-1, width),
        reference.gaps(q).ravel(),
        reference.gaps(-q).ravel(),
    )


def at_origin(reference: Reference, body: Channel) -> tuple[list[Channel], Reals]:
    """The limits of the channel as q → 0 along the correction's directions, and their weights."""
    if reference.heads is None:
        return [], np.empty(0)
    columns = reference.heads.columns.reshape(len(reference.heads.weights), -1, 1)
    return [body.widened(column, -column) for column in columns], reference.heads.weights


def all_channels(reference: Reference, executor: Executor | None = None) -> Channels:
    halves = np.flatnonzero(np.arange(reference.transfers.size) <= reference.opposite)
    build = partial(channel_at, reference, particle_hole_factors(reference))
    built = spread(build, halves.tolist(), executor, "Coulomb factors")
    members = _unfolded(dict(zip(halves, built, strict=True)), reference.opposite)
    limits, weights = at_origin(reference, members[0])
    return Channels(members + limits, weights)


def in_energy(reference: Reference, integrals: Channels) -> Channels:
    """The ERIs of the energy expression, whose kernel a correction may change."""
    kernel = reference.correction.energy_kernel(reference.system, reference.transfers)
    members = list(integrals.members)
    for node, (momenta, weights) in kernel.items():
        extra = plane_wave_channel(reference, momenta)
        members[node] = members[node].widened(extra.left * weights, extra.right)
    return replace(integrals, members=members) if kernel else integrals


def plane_wave_channel(reference: Reference, momenta: Reals) -> Channel:
    """The channel whose columns are the bare pair densities at Q_n = q + G_n."""
    pair = reference.occupied, reference.virtual
    densities = (reference.system.densities(side, momenta) for side in (pair, pair[::-1]))
    return as_channel(reference, momenta[0], *densities)


def _unfolded(halves: dict[int, Channel], opposite: Array) -> list[Channel]:
    return [
        halves[q] if q in halves else halves[minus].reversed for q, minus in enumerate(opposite)
    ]
