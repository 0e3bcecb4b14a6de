"""All quadratic terms on one mesh at once, for the price of one.

Each of their factors is ⟨ij|ab⟩ or the MP2 amplitude, so MP2's Coulomb factors serve them all.
"""

import numpy as np

from chem.integrands.diagrams import Diagram, diagrams
from chem.methods.ccd.equation import HOLES
from chem.methods.channels import all_channels
from chem.methods.driver import reference_for
from chem.methods.options import Options
from chem.methods.reference import Reference
from chem.systems.base import System
from quadsing.arrays import Array, Integers
from quadsing.errors import InputError

_FIXED = np.array([(0, 0, 0), (0, 0, 0), (0, 0, 0.5)])


def quadratic_terms(system: System, m: int) -> dict[str, float]:
    """The rule on m³ points for each quadratic `term(system, name)`, at its default momenta."""
    if m % 2 or not (system.inversion and system.n_occ == system.n_vir == 1):
        raise InputError(
            "Summing all terms at once takes an even mesh, real ERIs, and one band on each side of "
            "the gap. Use qs.trapezoid on each chem.term."
        )
    pairs = _Pairs(reference_for(system, Options("mp2"), m))
    mesh = pairs.mesh
    fixed = mesh.nodes_at(_FIXED)
    group = [s for s in pairs.symmetries if np.array_equal(mesh.image(s)[fixed], fixed)]  # type: ignore[index]
    firsts, counts = mesh.orbits(group)
    scale = mesh.size**2 * pairs.eri(*fixed)
    return {
        name: float(counts @ [pairs.row_sum(diagram, x, fixed) for x in firsts] / scale)
        for name, diagram in diagrams().items()
        if diagram.variables == 2
    }


class _Pairs:
    """⟨ij|ab⟩ and its denominator, from the numbers of the nodes k_i, k_j and k_a."""

    def __init__(self, reference: Reference) -> None:
        self.mesh, self.symmetries = reference.transfers, reference.symmetries
        members = all_channels(reference).members
        width = max(channel.left.shape[1] for channel in members)
        # [q, k, P]. The right factor at q is the left one at −q, unless q is its own opposite.
        own = np.flatnonzero(self.mesh.negatives == np.arange(self.mesh.size))
        blocks = [channel.left for channel in members] + [members[q].right for q in own]
        self.factors = np.zeros((len(blocks), self.mesh.size, width))
        for padded, block in zip(self.factors, blocks, strict=True):
            padded[:, : block.shape[1]] = block
        self.partner = self.mesh.negatives.copy()
        self.partner[own] = self.mesh.size + np.arange(len(own))
        self.gaps = np.array([channel.left_gaps for channel in members])  # [q, k]

    def eri(self, ki: Integers, kj: Integers, ka: Integers, amplitude: bool = False) -> Array:
        q = self.mesh.sums[self.mesh.negatives[ki], ka]
        left, right = self.factors[q, ki], self.factors[self.partner[q], kj]
        value: Array = np.einsum("...p,...p->...", left, right)
        if amplitude:
            return -value / (self.gaps[q, ki] + self.gaps[self.mesh.negatives[q], kj])
        return value

    def row_sum(self, diagram: Diagram, first: int, fixed: Integers) -> float:
        """The sum over the second variable."""
        nodes, product = self.mesh.indices, np.ones(self.mesh.size)

        def node(index: str) -> Integers:
            weights = diagram.momenta[index]
            rest = self.mesh.number(weights[0] * nodes[first] + weights[2:] @ nodes[fixed])
            if not weights[1]:
                return rest
            row: Integers = self.mesh.sums[rest]
            return row if weights[1] > 0 else row[self.mesh.negatives]

        for factor in diagram.factors:
            (i, a), (j, _) = (sorted(v, key=lambda x: x not in HOLES) for v in factor.vertices)
            product *= self.eri(node(i), node(j), node(a), factor.unknown)
        return float(product.sum())
