"""Low-rank factors of products of Bloch waves, without one FFT for each pair of nodes k.

At a fixed transfer q, the products ψ*_pk ψ_r,k+q of smooth families span a space whose dimension
does not grow with the mesh. Their values at a few points, shared by all q, reveal a skeleton of
products from which the others follow by interpolation (an interpolative decomposition by LU with
partial pivoting; Dong and Martinsson, Adv. Comput. Math. 49, 66). Only the skeleton is transformed.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from quadsing.arrays import Array, Integers, Reals
from quadsing.plane_waves.grid import Grid

#: So many points beyond the skeleton's own must confirm the interpolation.
_CHECKS = 16

#: For each pair of families, the nodes of the products: one index array into each family.
Selection = Sequence[tuple[Integers, Integers]]


@dataclass(frozen=True, eq=False)
class Products:
    """The products left*[k, p] right[k', r] of Bloch functions [k, p, r], for several pairs."""

    pairs: Sequence[tuple[Array, Array]]

    def shapes(self, selection: Selection) -> list[tuple[int, int, int]]:
        return [
            (len(k), left.shape[1], right.shape[1])
            for (left, right), (k, _) in zip(self.pairs, selection, strict=True)
        ]

    def at(self, points: Integers) -> "Products":
        return Products([(a.take(points, -1), b.take(points, -1)) for a, b in self.pairs])

    def every(self, selection: Selection, points: int | None = None) -> Array:
        """All selected products at the first `points` points, [product, r]."""
        blocks = [
            left[k, :, None, :points].conj() * right[partner, None, :, :points]
            for (left, right), (k, partner) in zip(self.pairs, selection, strict=True)
        ]
        return np.concatenate([block.reshape(-1, block.shape[-1]) for block in blocks])

    def some(self, selection: Selection, rows: Integers) -> Array:
        """The rows `rows` of `every(selection)`."""
        products = np.empty((len(rows), self.pairs[0][0].shape[-1]), dtype=complex)
        start = 0
        for (left, right), (k, partner), shape in zip(
            self.pairs, selection, self.shapes(selection), strict=True
        ):
            mine = (start <= rows) & (rows < start + np.prod(shape))
            n, p, r = np.unravel_index(rows[mine] - start, shape)
            products[mine] = left[k[n], p].conj() * right[partner[n], r]
            start += int(np.prod(shape))
        return products


class Compressor:
    """`Grid.factors` of `products` at any transfer, set up from one typical selection.

    `tolerance` is the largest interpolation error at the checked points, relative to the largest
    product. Sums over the factors usually err by a tenth of it, relative to their size.
    """

    def __init__(
        self,
        grid: Grid,
        products: Products,
        q: Reals,
        typical: Selection,
        tolerance: float,
    ) -> None:
        self.grid, self.products, self.tolerance = grid, products, tolerance
        self.points, self.rank = self._interpolation_points(q, typical)
        self.sampled = products.at(self.points)

    def __call__(self, q: Reals, selection: Selection) -> list[Array]:
        """B[k, p, r, P] for each pair."""
        skeleton, weights = self._skeleton(q, selection)
        modes = self.grid.factors(self.products.some(selection, skeleton), q)
        factors = _principal(weights, gram(modes), self.tolerance * 1e-4)
        shapes = self.products.shapes(selection)
        blocks = np.split(factors, np.cumsum(np.prod(shapes, axis=1))[:-1])
        return [block.reshape(*shape, -1) for block, shape in zip(blocks, shapes, strict=True)]

    def _skeleton(self, q: Reals, selection: Selection) -> tuple[Integers, Array]:
        """Rows J and weights W with products ≈ W @ products[J]."""
        count = self.rank + 2 * _CHECKS
        while True:
            if count <= len(self.points):
                points, samples = self.points[:count], self.sampled.every(selection, count)
            else:
                others = np.setdiff1d(np.arange(self.grid.size), self.points)
                points = np.append(self.points, np.random.default_rng(0).permutation(others))[
                    :count
                ]
                samples = self.products.at(points).every(selection)
            order, lower, rank = _pivot(self._scalars(samples, q, points), self.tolerance)
            if rank + _CHECKS <= count or rank == len(samples) or count >= self.grid.size:
                break
            count += max(count // 4, _CHECKS)
        weights = np.empty((len(samples), rank), dtype=lower.dtype)
        inverse = scipy.linalg.inv(lower[:rank, :rank], check_finite=False)
        weights[order] = lower[:, :rank] @ inverse
        return order[:rank], weights

    def _interpolation_points(self, q: Reals, selection: Selection) -> tuple[Integers, int]:
        """Grid points, the most telling first, and how many the typical products need."""
        rng = np.random.default_rng(0)
        total = int(np.prod(self.products.shapes(selection), axis=1).sum())
        rows, count = rng.permutation(total), 256
        while True:
            samples = self.products.some(selection, rows[:count])
            size = abs(samples).max(axis=0) + np.finfo(float).tiny
            # Candidates are drawn by the size of the products there (Gumbel's top-k sampling).
            draw = np.log(size) / 2 + rng.gumbel(size=size.shape)
            candidates = np.argsort(-draw)[: 6 * count]
            mixed = rng.normal(size=(len(samples),) * 2) @ self._scalars(
                samples[:, candidates], q, candidates
            )
            order, _, rank = _pivot(mixed.T, self.tolerance)
            if count >= total or rank <= 0.75 * count:
                return candidates[order[: 2 * rank + 4 * _CHECKS]], rank
            count *= 2

    def _scalars(self, samples: Array, q: Reals, points: Integers) -> Array:
        """Under inversion, real numbers that hold the same information (Hartley's transform)."""
        if not self.grid.inversion:
            return samples
        phases = (1 - 1j) * np.exp(-2j * np.pi * (self.grid.points[points] @ q))
        return np.asarray((samples * phases).real)


def _pivot(matrix: Array, tolerance: float) -> tuple[Integers, Array, int]:
    """The row order and lower factor of an LU decomposition, and how many rows matter."""
    places, lower, upper = scipy.linalg.lu(matrix, p_indices=True, check_finite=False)
    # Symmetry can make a pivot vanish while the rest of its row does not.
    sizes = abs(upper).max(axis=1)
    rank = np.flatnonzero(sizes >= tolerance * sizes.max())[-1] + 1
    return np.argsort(places), lower, int(rank)


def gram(rows: Array) -> Array:
    """rows @ rows†, through the real symmetric product, which takes half the work."""
    if not np.iscomplexobj(rows):
        return np.asarray(rows @ rows.T)
    parts, n = np.concatenate([rows.real, rows.imag]), len(rows)
    both = parts @ parts.T
    return np.asarray(both[:n, :n] + both[n:, n:] + 1j * (both[n:, :n] - both[:n, n:]))


def _principal(weights: Array, skeleton: Array, negligible: float) -> Array:
    """The narrowest B with B B† = W V W†, for the skeleton's Gram matrix V."""
    root = np.linalg.cholesky(gram(weights.T).conj())
    strengths, directions = np.linalg.eigh(root.conj().T @ skeleton @ root)
    kept = strengths >= negligible * strengths[-1]
    mixing = scipy.linalg.solve_triangular(
        root, directions[:, kept] * np.sqrt(strengths[kept]), lower=True, trans="C"
    )
    return np.asarray(weights @ mixing)
