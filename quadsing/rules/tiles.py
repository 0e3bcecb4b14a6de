"""The compiled sum over a mesh, in tiles of one fixed shape so that it compiles once."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_, getitem
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from quadsing.arrays import Array, Reals
from quadsing.integrands.compiled import compiled
from quadsing.integrands.evaluation import Function
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.separable import on_grid
from quadsing.lattices.mesh import Mesh
from quadsing.rules.singular_nodes import Puncture, axis_matches

#: Tiles fit the cache, and have a long last axis for the vector units.
_TILES = {1: (2048,), 2: (64, 128), 3: (16, 32, 32), 4: (8, 8, 16, 16), 6: (4, 4, 4, 4, 8, 16)}
_TILES_PER_CALL = 256


def tile_sums(
    f: Integrand, mesh: Mesh, punctures: tuple[Puncture, ...], share: slice
) -> Iterator[Array]:
    """The sum over each tile in a share of the mesh, a batch of tiles at a time."""
    tile = _tile(f.dim)
    counts = [-(-m // edge) for m, edge in zip(mesh.shape, tile, strict=True)]
    forms = tuple(s.coefficients for s in f.singularities)
    shape, shift, tiles = (
        np.array(mesh.shape),
        np.array(mesh.shift),
        range(math.prod(counts))[share],
    )
    function = f.traced
    for start in range(0, len(tiles), _TILES_PER_CALL):
        batch = tiles[start : start + _TILES_PER_CALL]
        corners = np.stack(np.unravel_index(np.resize(batch, _TILES_PER_CALL), counts), -1) * tile
        sums = _sum_tiles(function, shape, shift, punctures, corners, len(batch), tile, forms)
        yield np.asarray(sums)[: len(batch)]


def grid_values(f: Integrand, axes: Sequence[Reals]) -> Array:
    """The function on the product of these coordinates, with no puncture, [n_1, ..., n_d]."""
    pieces = [
        np.resize(x, (-(-len(x) // edge), edge)) for x, edge in zip(axes, _tile(f.dim), strict=True)
    ]
    blocks = np.empty([len(piece) for piece in pieces], dtype=object)
    function = f.traced
    for block in np.ndindex(blocks.shape):
        blocks[block] = np.asarray(_on_tile(function, np.ix_(*map(getitem, pieces, block))))
    return np.block(blocks.tolist())[tuple(slice(len(x)) for x in axes)]


def _tile(dim: int) -> tuple[int, ...]:
    return _TILES.get(dim) or (max(1, int(2 ** (15 / dim))),) * dim


@compiled()
def _on_tile(function: Function, coordinates: Sequence[jax.Array]) -> Any:
    return jnp.broadcast_to(on_grid(function, coordinates), [x.size for x in coordinates])


@compiled("tile", "forms")
def _sum_tiles(
    function: Function,
    shape: jax.Array,
    shift: jax.Array,
    punctures: tuple[Puncture, ...],
    corners: jax.Array,
    count: int,
    tile: tuple[int, ...],
    forms: tuple[tuple[int, ...], ...],
) -> Any:
    @jax.jit
    def sum_tile(corner: jax.Array) -> jax.Array:
        indices = [corner[axis] + n for axis, n in enumerate(np.indices(tile, sparse=True))]
        values = on_grid(function, [(n + shift[i]) / shape[i] for i, n in enumerate(indices)])
        # In reverse, so that the first singularity decides where several meet.
        for form, (target, value) in reversed(list(zip(forms, punctures, strict=True))):
            matches = jax.lax.optimization_barrier(axis_matches(indices, shape, form, target))
            values = jnp.where(reduce(and_, matches), value, values)
        for axis, n in enumerate(indices):
            values = jnp.where(n < shape[axis], values, 0.0)
        return jnp.sum(values)

    sums = jnp.zeros(len(corners), jax.eval_shape(sum_tile, corners[0]).dtype)
    return jax.lax.fori_loop(0, count, lambda i, s: s.at[i].set(sum_tile(corners[i])), sums)
