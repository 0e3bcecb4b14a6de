"""Products of waves from below a gap with waves from above it, coupled by a fitted kernel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.convolution import Hermitian, pair_sums
from quadsing.fitting.fit import Fit
from quadsing.lattices.mesh import Mesh


class Fitted(NamedTuple):
    """A fit, and the values [k, n, I] of two families of waves at its points."""

    fit: Fit
    lower: Array
    upper: Array


class Levels(NamedTuple):
    """Waves on a mesh, with their levels ε[k, n] and their values [k, n, I] at a fit's points."""

    mesh: Mesh
    levels: Reals
    values: Array


class Limits(NamedTuple):
    """What replaces the node q = 0: a weighted mean, each term with one more factor.

    The coupling of two pairs gains −columns[n, k, i, a] · columns[n, k', j, b].
    """

    columns: Array
    weights: Reals


@dataclass(frozen=True, eq=False)
class Pairs:
    """ρ = ψ*_ik ψ_a,k+q with the gap Δ = ε_a − ε_i. Two at q and −q couple by V = ρ W^q ρ'."""

    fit: Fit
    lower: Levels
    upper: Levels
    limits: Limits | None = None

    @property
    def transfers(self) -> Mesh:
        return self.lower.mesh.transfers_to(self.upper.mesh)

    @property
    def gap_range(self) -> tuple[float, float]:
        low, high = self.lower.levels, self.upper.levels
        return float(high.min() - low.max()), float(high.max() - low.min())

    def sums(self, times: Reals, transfers: Reals) -> list[tuple[Hermitian, Hermitian]]:
        """Σ exp(−Δ t) ρ(I) ρ*(J), as [t, I, J], at each of these q and at −q."""
        middle = (self.lower.levels.max() + self.upper.levels.min()) / 2
        low, high = (
            np.exp(-np.multiply.outer(times, abs(side.levels - middle)))
            for side in (self.lower, self.upper)
        )
        mesh, waves = self.lower.mesh, (self.lower.values, self.upper.values)
        steps = [self.upper.mesh.nodes_at(mesh.points[0] + sign * transfers) for sign in (1, -1)]
        nodes, places = np.unique(np.stack(steps, axis=1), return_inverse=True)
        sums = pair_sums(mesh, waves, (low, high), nodes)
        return [(sums[forward], sums[backward]) for forward, backward in places]

    def norm(self) -> float:
        """Σ ρ W^q ρ† over all pairs and transfers."""
        mesh, transfers = self.lower.mesh, self.transfers.points
        nodes = self.upper.mesh.nodes_at(mesh.points[0] + transfers)
        weights = np.ones((1, *self.lower.levels.shape)), np.ones((1, *self.upper.levels.shape))
        sums = pair_sums(mesh, (self.lower.values, self.upper.values), weights, nodes)
        terms = zip(transfers, sums, strict=True)
        return float(sum((self.fit.kernel(q) * each.full()[0]).sum().real for q, each in terms))

    def products(self, k: Integers | slice, onward: Integers | slice) -> tuple[Array, Reals]:
        """ρ[n, (i a), I] and Δ[n, i, a], between the nodes `k` and `onward`."""
        values = self.lower.values[k, :, None].conj() * self.upper.values[onward, None]
        gaps = self.upper.levels[onward, None] - self.lower.levels[k, :, None]
        return values.reshape(len(values), -1, values.shape[-1]), gaps
