"""The crossed sum of second order, Σ V[ia, jb] V*[ib, ja] / (Δ_ia + Δ_jb).

It joins two transfers and is no convolution. For each two nodes k_i and k_j it takes one matrix
product at every k_a, so it costs Nk³, over the symmetry's orbits and with factors of least rank.
Those are built anew for each block of k_i, so memory grows as Nk.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from quadsing.arrays import Array, Integers, Reals
from quadsing.fitting.pairs import Pairs
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.executors import Executor
from quadsing.runtime.threads import spread

#: The bytes of factors that one block holds.
BLOCK = 5e8


def crossed_sum(
    pairs: Pairs, group: Sequence[Integers], tolerance: float, executor: Executor | None = None
) -> float:
    """The mean over k_i, k_j and k_a. Factors drop the share `tolerance` of their squared norm."""
    mesh, roots = pairs.lower.mesh, _roots(pairs, tolerance)
    firsts, seconds, counts = _orbits(mesh, group)
    outer = np.unique(firsts)
    width = pairs.lower.levels.shape[1] * pairs.upper.levels.shape[1]
    count = 1 + int(8 * len(outer) * mesh.size * width * roots.shape[-1] / BLOCK)
    blocks = [
        np.stack([firsts, seconds, counts])[:, np.isin(firsts, block)]
        for block in np.array_split(outer, min(count, len(outer)))
    ]
    sums = spread(partial(_block_sum, pairs, roots), blocks, executor, "Crossed pairs")
    return float(sum(sums) / mesh.size**3)


def _orbits(mesh: Mesh, group: Sequence[Integers]) -> tuple[Integers, Integers, Integers]:
    """One of each orbit of the unordered pairs of nodes, and the orbits' sizes."""
    least = np.arange(mesh.size**2).reshape(mesh.size, -1)
    for image in (np.arange(mesh.size), *map(mesh.image, group)):
        if image is not None:
            codes = np.add.outer(mesh.size * image, image)
            least = np.minimum(least, np.minimum(codes, codes.T))
    codes, counts = np.unique(least, return_counts=True)
    return *np.divmod(codes, mesh.size), counts


def _roots(pairs: Pairs, tolerance: float) -> Array:
    """R[q, I, P] with W^q = R R† on the pairs' leading principal components."""
    transfers = pairs.transfers
    opposite = transfers.nodes_at(-transfers.points)
    half = np.flatnonzero(np.arange(transfers.size) <= opposite)

    def leading(task: tuple[Reals, Array]) -> tuple[Array, int]:
        q, gram = task
        root = pairs.fit.root(q)
        values, vectors = np.linalg.eigh(root.conj().T @ gram.conj() @ root)
        rank = int((values.cumsum() > tolerance * values.sum()).sum())
        return root @ vectors[:, ::-1], rank

    points = transfers.points[half]
    found = spread(leading, list(zip(points, pairs.grams(points), strict=True)))
    rank = max(rank for _, rank in found)
    roots = np.zeros((transfers.size, len(pairs.fit.points), rank), dtype=complex)
    for node, (root, _) in zip(half, found, strict=True):
        roots[node, :, : root.shape[1]] = root[:, :rank]
        roots[opposite[node]] = roots[node].conj() if opposite[node] != node else roots[node]
    return roots


def _block_sum(pairs: Pairs, roots: Array, block: Integers) -> float:
    lower, upper, q = pairs.lower, pairs.upper, pairs.transfers.points
    shape = (lower.levels.shape[1], upper.levels.shape[1])

    def factors(k: int, sign: int) -> tuple[Array, Array, Integers]:
        """For the pairs (k, k ± q): factors [q, (i a), P], gaps, and the nodes k ± q."""
        onward = upper.mesh.nodes_at(lower.mesh.points[k] + sign * q)
        products, gaps = pairs.products(np.array([k]), onward)
        values = products @ roots if sign > 0 else (products.conj() @ roots).conj()
        # The factors are well scaled, so single precision loses only its own rounding.
        return values.astype(np.complex64), gaps.astype(np.float32), onward

    outer = np.unique(block[0]).tolist()
    lefts = dict(zip(outer, spread(partial(factors, sign=1), outer), strict=True))

    def with_second(second: int) -> float:
        right, right_gaps, backward = factors(second, -1)
        total = 0.0
        for first, _, count in block[:, block[1] == second].T:
            left, left_gaps, onward = lefts[first]
            couplings = left @ right.mT
            if pairs.limits is not None:
                columns = pairs.limits.columns.reshape(*pairs.limits.columns.shape[:2], -1)
                couplings[0] -= columns[:, first].T * pairs.limits.weights @ columns[:, second]
            couplings = couplings.reshape(-1, *shape, *shape)
            # Swapping a and b leads to the transfer at which k_a is this k_b, and back.
            swapped = np.argsort(onward)[backward]
            here = np.flatnonzero(np.arange(len(q)) <= swapped)
            for part in np.array_split(here, 1 + couplings.size // 2**17):
                terms = couplings[part]
                terms *= 1 / (left_gaps[part, ..., None, None] + right_gaps[part, None, None])
                others = np.ascontiguousarray(couplings[swapped[part]].swapaxes(2, 4))
                flat = (x.reshape(len(part), couplings[0].size) for x in (terms, others))
                total += count * np.vecdot(*flat).real @ (2.0 - (swapped[part] == part))
        return total

    return sum(spread(with_second, np.unique(block[1]).tolist()))
