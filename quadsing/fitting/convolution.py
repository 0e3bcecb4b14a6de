"""Sums over a mesh of k as products over the cells R of its supercell.

A family of waves is an array [k, n, point]. Its propagator Σ_n ψ_nk(I) ψ*_nk(J) is a Hermitian
matrix in the points at each k. All work goes tile by tile of that matrix, so that it stays in the
processor's cache and only the upper triangle is formed.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from typing import TypeAlias

import numpy as np
from scipy import fft

from quadsing.arrays import Array, Integers
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.threads import spread

#: The rows and columns of a tile.
Tile: TypeAlias = tuple[slice, slice]

#: Up to this length a transform is fastest as a matrix product.
_SHORT = 36
_TILE_SIZE = 2**16
#: An imaginary part below this share is rounding.
_REAL = 1e-8


def transform(values: Array, shape: tuple[int, ...], sign: int) -> Array:
    """Σ_n exp(sign · 2πi n·R / shape) values[n, ...], for the nodes n and R of a mesh."""
    result, before = values, 1
    for length, matrix in _stages(shape, sign):
        result = result.reshape(before, length, -1)
        if matrix is not None:
            result = matrix @ result
        else:
            result = fft.fft(result, axis=1) if sign < 0 else fft.ifft(result, None, 1, "forward")
        before *= length
    return result.reshape(values.shape)


def phases(mesh: Mesh, nodes: Integers) -> Array:
    """exp(−2πi n·R / shape) as [n, R]: the rows `nodes` of the transform of sign −1."""
    return np.asarray(np.exp(-2j * np.pi * mesh.indices[nodes] / mesh.shape @ mesh.indices.T))


def tiles(size: int, depth: int) -> list[Tile]:
    """The tiles on and above the diagonal of `depth` square matrices."""
    count = -(-size // max(24, int((_TILE_SIZE / depth) ** 0.5)))
    cuts = [slice(size * n // count, size * (n + 1) // count) for n in range(count)]
    return [(rows, columns) for n, rows in enumerate(cuts) for columns in cuts[n:]]


def propagator(waves: Array, tile: Tile, weights: Array | None = None) -> Array:
    """Σ_n w_nk ψ_nk(I) ψ*_nk(J) on one tile, as [k, I, J]."""
    left = waves[..., tile[0]] if weights is None else waves[..., tile[0]] * weights[..., None]
    return np.asarray(left.mT @ waves[..., tile[1]].conj())


def pair_sums(
    mesh: Mesh,
    waves: tuple[Array, Array],
    weights: tuple[Array, Array],
    nodes: Integers,
    mixing: Array,
) -> Array:
    """Σ_t mixing[ω, t] C_t(q) + conj(mixing[ω, t] C_t(q')) as [n, ω, I, J], at `nodes` (q, q')[n].

    C_t(q)[I, J] = Σ_k Σ_pr w_tkp w'_t,k+q,r ρ(I) ρ*(J), with ρ = ψ*_pk ψ'_r,k+q. The nodes are
    differences of the nodes of k.
    """
    size, wanted = waves[0].shape[-1], nodes.T.ravel()
    product_in_cells, real = _product_in_cells(mesh, waves, weights)
    few = phases(mesh, wanted) if len(wanted) <= _SHORT * (1 + real) else None
    result = np.empty((len(nodes), len(mixing), size, size), dtype=complex)
    # Each C is Hermitian, so the tile below the diagonal is another mixture of the same sums.
    both = np.vstack([np.stack([x, x.conj()], axis=2) for x in (mixing, mixing.conj())])

    def fill(tile: Tile) -> None:
        shape = [cut.stop - cut.start for cut in tile]
        sums = np.empty((len(weights[0]), len(wanted), shape[0] * shape[1]), dtype=complex)
        for t, at_time in enumerate(sums):
            product = product_in_cells(tile, t).reshape(mesh.size, -1)
            if few is None:
                transform(product, mesh.shape, -1).take(wanted, 0, at_time, "clip")
            elif real:
                at_time.real, at_time.imag = np.split(np.vstack([few.real, few.imag]) @ product, 2)
            else:
                np.matmul(few, product, out=at_time)
            np.conj(at_time[len(nodes) :], out=at_time[len(nodes) :])
        by_node = sums.reshape(-1, len(nodes), sums.shape[2]).swapaxes(0, 1)
        for matrices, at_node in zip(result, by_node, strict=True):
            upper, lower = (both.reshape(len(both), -1) @ at_node).reshape(2, -1, *shape)
            np.conj(lower.mT, out=matrices[:, tile[1], tile[0]])
            matrices[:, *tile] = upper

    spread(fill, tiles(size, mesh.size))
    return result


def between(waves: Array, operator: Callable[[Tile], Array], depth: int) -> Array:
    """Σ_IJ φ*_μk(I) O[..., k, I, J] φ_νk(J), for a Hermitian O that is given by its tiles."""
    conjugates = waves.conj()

    def upper(row: list[Tile]) -> Array:
        right = sum(operator(t) @ waves[..., t[1]].mT / (1 + (t[0] == t[1])) for t in row)
        return np.asarray(conjugates[..., row[0][0]] @ right)

    half = np.sum(spread(upper, list(_rows(tiles(waves.shape[-1], depth)))), axis=0)
    return np.asarray(half + half.conj().mT)


def _product_in_cells(
    mesh: Mesh, waves: tuple[Array, Array], weights: tuple[Array, Array]
) -> tuple[Callable[[Tile, int], Array], bool]:
    """G*_t G'_t / Nk as [R, I, J] on a tile, and whether it is real.

    Time reversal makes both propagators real in the cells. They then share one transform.
    """
    scaled = [each * mesh.size**-0.5 for each in weights]

    def in_cells(family: Array, weight: Array, tile: Tile) -> Array:
        return transform(propagator(family, tile, weight), mesh.shape, 1)

    sample = slice(None, None, 1 + waves[0].shape[-1] // 16)
    probes = (
        in_cells(family, weight, (sample, sample))
        for family, at_times in zip(waves, scaled, strict=True)
        for weight in at_times
    )
    if all(abs(each.imag).max() <= _REAL * abs(each).max() for each in probes):
        both, joined = np.hstack(waves), np.concatenate([scaled[0], 1j * scaled[1]], axis=2)

        def packed(tile: Tile, t: int) -> Array:
            cells = in_cells(both, joined[t], tile)
            return np.asarray(cells.real * cells.imag)

        return packed, True

    def apart(tile: Tile, t: int) -> Array:
        first, second = (in_cells(x, w[t], tile) for x, w in zip(waves, scaled, strict=True))
        return np.asarray(np.multiply(np.conj(first, out=first), second, out=first))

    return apart, False


def _rows(all_tiles: list[Tile]) -> Iterator[list[Tile]]:
    for rows, columns in all_tiles:
        if rows == columns:
            yield [tile for tile in all_tiles if tile[0] == rows]


@lru_cache(maxsize=32)
def _stages(shape: tuple[int, ...], sign: int) -> list[tuple[int, Array | None]]:
    """The length and the matrix of each pass. Short neighbouring axes share one."""
    groups: list[list[int]] = [[]]
    for m in shape:
        if groups[-1] and np.prod(groups[-1]) * m > _SHORT:
            groups.append([])
        groups[-1].append(m)

    def matrix(m: int) -> Array:
        return np.asarray(np.exp(sign * 2j * np.pi * (np.outer(range(m), range(m)) % m) / m))

    return [
        (length, reduce(np.kron, map(matrix, group)) if length <= _SHORT else None)
        for group in groups
        for length in [int(np.prod(group))]
    ]
