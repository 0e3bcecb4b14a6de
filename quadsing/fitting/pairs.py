"""Products of waves from below a gap with waves from above it, coupled by a fitted kernel."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.convolution import pair_sums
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

    def responses(self, transfers: Reals, times: Reals, mixing: Array) -> Array:
        """Σ_t c C_t(q) + conj(c C_t(−q)) as [q, ω, I, J], for c = mixing[ω, t].

        C_t = Σ exp(−Δ t) ρ(I) ρ*(J), over the pairs at one transfer.
        """
        middle = (self.lower.levels.max() + self.upper.levels.min()) / 2
        low, high = (
            np.exp(-np.multiply.outer(times, abs(side.levels - middle)))
            for side in (self.lower, self.upper)
        )
        mesh, waves = self.lower.mesh, (self.lower.values, self.upper.values)
        steps = [self.upper.mesh.nodes_at(mesh.points[0] + sign * transfers) for sign in (1, -1)]
        return pair_sums(mesh, waves, (low, high), np.stack(steps, axis=1), mixing)

    def grams(self, transfers: Reals) -> Array:
        """Σ ρ(I) ρ*(J) at each q, plus its conjugate at −q, as [q, I, J]."""
        return self.responses(transfers, np.zeros(1), np.ones((1, 1)))[:, 0]

    def norm(self) -> float:
        """Σ ρ W^q ρ† over all pairs and transfers."""
        nodes, counts = self.transfers.orbits([-np.eye(3)])
        transfers = self.transfers.points[nodes]
        terms = zip(transfers, self.grams(transfers), strict=True)
        return float(counts @ [(self.fit.kernel(q) * gram).sum().real for q, gram in terms] / 2)

    def products(self, k: Integers | slice, onward: Integers | slice) -> tuple[Array, Reals]:
        """ρ[n, (i a), I] and Δ[n, i, a], between the nodes `k` and `onward`."""
        values = self.lower.values[k, :, None].conj() * self.upper.values[onward, None]
        gaps = self.upper.levels[onward, None] - self.lower.levels[k, :, None]
        return values.reshape(len(values), -1, values.shape[-1]), gaps
