"""Which terms a screened sum holds: the geometry of Algorithms 1 and 2, without any integral.

Cutoffs depend on distances alone, so the terms come in whole orbits of the space group. One term
of each is evaluated and weighted, and the result is averaged over the group: the skeleton of
Dupuis and King. The sum is the same, to rounding.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from chem.adapter.basis import Basis
from chem.short_range.checks import check_room
from chem.short_range.cutoffs import ThreeCenterCutoffs
from chem.short_range.loops import Sites, count_terms
from chem.short_range.primitives import diffuse_exponents
from quadsing.arrays import Array, Integers, Reals
from quadsing.lattices.space_group import Group, orbit_weights


@dataclass(frozen=True, eq=False)
class Placement:
    """One place for the bra's atoms, with the first at the origin, and the sites of its kets.

    Its bras are all choices of one shell on each atom.
    """

    positions: Reals  # (atom, 3)
    weight: int  # how many equivalent placements it stands for
    origins: Reals  # (bra, 3): whence the distance R is measured
    radii: Reals  # (screening, bra, auxiliary shell)
    sites: Sites


@dataclass(frozen=True, eq=False)
class Block:
    """The terms whose bra lies on `atoms`. The block stands for `weight` equivalent ones."""

    atoms: tuple[int, ...]
    weight: int
    placements: Iterator[Placement]


def count(blocks: Iterator[Block]) -> list[int]:
    """The number of terms in each screening; Eq. 61."""
    counts = [
        [block.weight * each.weight * count_terms(each.origins, r, each.sites) for r in each.radii]
        for block in blocks
        for each in block.placements
    ]
    return list(map(sum, zip(*counts, strict=True)))


def two_center_blocks(aux: Basis, radii: Reals, group: Group) -> Iterator[Block]:
    """The sets of Eq. 49, for the cutoffs `radii` (screening, a, b)."""
    check_room(aux, radii.max())
    for (atom,), weight in _distinct_atoms(group, 1):
        own = np.ascontiguousarray(radii[:, aux.shells_of(atom)])
        sites = _sites_about(aux, aux.positions[atom], max(own.max(), 0), group)
        fixed = sites(group.rotation_of[group.images[0][:, atom] == atom])
        placement = Placement(np.zeros((1, 3)), 1, np.zeros((own.shape[1], 3)), own, fixed)
        yield Block((atom,), weight, iter([placement]))


def three_center_blocks(
    basis: Basis, aux: Basis, screenings: Sequence[ThreeCenterCutoffs], group: Group
) -> Iterator[Block]:
    """The sets of Eq. 55."""
    check_room(aux, max(each.radii.max() + each.separations.max() for each in screenings))
    for (first, second), weight in _distinct_atoms(group, 2):
        placements = _pair_placements(basis, aux, first, second, screenings, group)
        yield Block((first, second), weight, placements)


def _pair_placements(
    basis: Basis,
    aux: Basis,
    first: int,
    second: int,
    screenings: Sequence[ThreeCenterCutoffs],
    group: Group,
) -> Iterator[Placement]:
    a, b, origin = basis.shells_of(first), basis.shells_of(second), basis.positions[first]
    widest = max(each.separations[a, b].max() for each in screenings)
    if not len(separations := basis.images(second, origin, widest)):
        return
    moved = group.images[0][:, [first, second]]
    keeping = group.rotation_of[np.all(moved == (first, second), axis=1)]
    swapping = group.rotation_of[np.all(moved == (second, first), axis=1)]
    on_separations = np.concatenate([group.rotations[keeping], -group.rotations[swapping]])
    weights = orbit_weights(separations, on_separations)

    exponents = diffuse_exponents(basis.shells)
    shares = (exponents[b] / np.add.outer(exponents[a], exponents[b])).ravel()
    reach = max(each.radii[a, b].max() for each in screenings) + widest * shares.max()
    sites = _sites_about(aux, origin, reach, group)
    for vector, weight in zip(separations[weights > 0], weights[weights > 0], strict=True):
        radii = np.stack([each.at(a, b, float(np.linalg.norm(vector))) for each in screenings])
        fixing = abs(vector @ group.rotations[keeping] - vector).max(axis=1) < 1e-10
        yield Placement(
            positions=np.stack([np.zeros(3), vector]),
            weight=int(weight),
            origins=np.outer(shares, vector),
            radii=radii.reshape(len(screenings), len(shares), -1),
            sites=sites(keeping[fixing]),
        )


def _distinct_atoms(group: Group, rank: int) -> Iterator[tuple[tuple[int, ...], int]]:
    """One choice of `rank` atoms from each orbit under the group and exchange; the orbit's size."""
    images = group.images[0]
    seen: Array = np.zeros((images.shape[1],) * rank, dtype=bool)
    for atoms in combinations_with_replacement(range(images.shape[1]), rank):
        if not seen[atoms]:
            orbit = np.concatenate([images[:, atoms], images[:, atoms[::-1]]])
            seen[tuple(orbit.T)] = True
            yield atoms, len(set(map(tuple, orbit.tolist())))


def _sites_about(
    aux: Basis, origin: Reals, radius: float, group: Group
) -> Callable[[Integers], Sites]:
    """A function from a subgroup's rotations to one site from each of its orbits in the ball."""
    images = [aux.images(atom, origin, radius) for atom in range(len(aux.kinds))]
    atoms = np.repeat(np.arange(len(images)), list(map(len, images)))
    positions = np.concatenate(images)
    distances = np.linalg.norm(positions, axis=1)
    nearest_first = np.argsort(distances)

    @cache
    def distinct(rotations: tuple[int, ...]) -> Sites:
        weights = orbit_weights(positions, group.rotations[list(rotations)])
        kept = nearest_first[weights[nearest_first] > 0]
        kinds, columns = aux.kinds[atoms[kept]], aux.first_function[atoms[kept]]
        return Sites(
            positions[kept], distances[kept], weights[kept], kinds, columns, aux.first_shell
        )

    return lambda rotations: distinct(tuple(rotations))
