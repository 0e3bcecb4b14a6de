"""Evaluating the terms of a sum, and spreading each block over its symmetric copies."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import islice, product

import numpy as np

from chem import adapter
from chem.adapter import libcint
from chem.adapter.basis import Basis
from chem.adapter.shells import Shell, representation
from chem.short_range import loops
from chem.short_range.terms import Block, Placement
from quadsing.arrays import Reals
from quadsing.lattices.space_group import Group
from quadsing.runtime.progress import track

# Products of primitives below this are lost in rounding; it is the loosest that libcint accepts.
_NEGLIGIBLE = 4e-18
_PLACEMENTS_AT_ONCE = 32

_Rotate = Callable[[Basis, int, int], Reals]


def evaluate(
    basis: Basis, aux: Basis, blocks: Iterator[Block], group: Group, omega: float, out: Reals
) -> None:
    """Add all terms to `out`: (screening, a, c) for two centres, (screening, a, b, c) for three."""

    @cache
    def rotate(owner: Basis, kind: int, rotation: int) -> Reals:
        return representation(owner.kind_shells[kind], group.rotations[rotation])

    with ThreadPoolExecutor(adapter.threads()) as pool:
        for block in track(list(blocks), "Lattice sum"):
            slots = [basis.kind_shells[basis.kinds[atom]] for atom in block.atoms]
            sums = _sum_block(slots, aux, block.placements, omega, len(out), pool)
            for screening, total in enumerate(out if sums else ()):
                values = _assemble([each[screening] for each in sums], slots, aux.size)
                _spread(values, block, basis, aux, group, rotate, total)


def _sum_block(
    slots: Sequence[Sequence[Shell]],
    aux: Basis,
    placements: Iterator[Placement],
    omega: float,
    screenings: int,
    pool: ThreadPoolExecutor,
) -> list[Reals]:
    """For each bra of a block its weighted terms, (screening, c × [b ×] a); none if all are far.

    Each bra is one thread's job, so the result does not depend on the number of threads.
    """
    if not (batch := list(islice(placements, _PLACEMENTS_AT_ONCE))):
        return []
    molecule = libcint.tables([*slots, aux.shells], omega, _NEGLIGIBLE)
    integral = libcint.integral(len(slots) + 1, aux.cartesian)
    indices = [np.flatnonzero(molecule.bas[:, 0] == slot) for slot in range(len(slots))]
    bras = np.array(list(product(*indices)), dtype=np.int32)
    sums = [np.zeros((screenings, aux.size * molecule.sizes[bra].prod())) for bra in bras]

    def add(i: int) -> None:
        for each, (placed, optimizer) in zip(batch, prepared, strict=True):
            if (radii := np.ascontiguousarray(each.radii[:, i])).max() >= 0:
                loops.add_terms(
                    integral, placed._replace(env=placed.env.copy()), optimizer.value, bras[i],
                    each.origins[i], radii, each.sites, each.weight, sums[i],
                )  # fmt: skip

    while batch:
        prepared = [libcint.placed(molecule, each.positions) for each in batch]
        list(pool.map(add, range(len(bras))))
        batch = list(islice(placements, _PLACEMENTS_AT_ONCE))
    return sums


def _assemble(sums: Sequence[Reals], slots: Sequence[Sequence[Shell]], columns: int) -> Reals:
    """Join the bras' sums into one array (a, [b,] c)."""
    ends = [np.cumsum([0, *(shell.size for shell in shells)]) for shells in slots]
    values = np.empty((*(end[-1] for end in ends), columns))
    ranges = product(*(map(slice, end, end[1:]) for end in ends))
    for functions, flat in zip(ranges, sums, strict=True):
        values[functions] = flat.reshape(values[functions].shape, order="F")
    return values


def _spread(
    values: Reals, block: Block, basis: Basis, aux: Basis, group: Group, rotate: _Rotate, out: Reals
) -> None:
    """Add the image of a block under every operation, and under the exchange of a and b."""
    rank = len(block.atoms)
    values *= block.weight / (len(group.rotation_of) * rank)
    for rotation in np.unique(group.rotation_of):
        turned = values
        for axis, atom in enumerate(block.atoms):
            matrix = rotate(basis, basis.kinds[atom], rotation)
            turned = np.moveaxis(np.tensordot(matrix, turned, (1, axis)), 0, axis)
        parts = [
            np.tensordot(turned[..., aux.functions_of(atom)], rotate(aux, kind, rotation), (-1, 1))
            for atom, kind in enumerate(aux.kinds)
        ]
        for operation in np.flatnonzero(group.rotation_of == rotation):
            sources = np.argsort(group.images[-1][operation])
            image = np.concatenate([parts[atom] for atom in sources], axis=-1)
            rows = [basis.functions_of(group.images[0][operation, atom]) for atom in block.atoms]
            out[*rows] += image
            if rank == 2:
                out[*rows[::-1]] += image.swapaxes(0, 1)
