"""The crystal's space group, with which one integral stands for all its equivalents.

Cutoffs depend on distances alone, so the terms of a screened sum come in whole orbits. One term
of each is evaluated and weighted, and the result is averaged over the group: the skeleton of
Dupuis and King. The sum is the same, to rounding.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import block_diag
from scipy.spatial import KDTree

from chem.short_range.basis import Basis
from chem.short_range.libcint import gto
from chem.short_range.shells import Shell
from quadsing.arrays import Integers, Reals
from quadsing.lattices.basis import lattice_points, reduce_basis

# Relative misfits: an operation holds to rounding, or clearly fails. Anything between is doubt.
_HOLDS, _FAILS = 1e-14, 1e-12
# A direction on no symmetry element, along which the points of an orbit are ranked.
_GENERIC = np.array([1, np.e / 7, np.pi / 23])


@dataclass(frozen=True, eq=False)
class Group:
    """Operations x → x @ rotation + t, up to lattice vectors."""

    rotations: Reals  # (distinct rotation, 3, 3)
    rotation_of: Integers  # (operation,)
    images: tuple[Integers, ...]  # for each basis (operation, atom): where the atom goes


def trivial_group(bases: Sequence[Basis]) -> Group:
    images = tuple(np.arange(len(basis.kinds))[None] for basis in bases)
    return Group(np.eye(3)[None], np.zeros(1, dtype=np.intp), images)


def space_group(bases: Sequence[Basis]) -> Group:
    """The operations that carry every basis into itself, to rounding.

    A structure that is very nearly symmetric gets none: those that pass might not form a group.
    """
    if len(bases[0].lattice) < 3:
        return trivial_group(bases)
    lattice = reduce_basis(bases[0].lattice)
    inverse = np.linalg.inv(lattice)
    matchers = [_Matcher(basis.positions @ inverse, basis.kinds) for basis in bases]
    points, kinds = matchers[0].points, bases[0].kinds
    alike = points[kinds == np.bincount(kinds).argmin()]
    matrices, strains = _lattice_symmetries(lattice)
    found = []
    for index, (matrix, strain) in enumerate(zip(matrices, strains, strict=True)):
        for shift in alike - alike[0] @ matrix:
            misfits, images = zip(*(each.match(matrix, shift) for each in matchers), strict=True)
            if (misfit := max(strain, *misfits)) < _HOLDS:
                found.append((index, *images))
            elif misfit < _FAILS:
                return trivial_group(bases)
    if not found:
        return trivial_group(bases)
    rotation_of, *all_images = (np.array(column) for column in zip(*found, strict=True))
    return Group(inverse @ matrices @ lattice, rotation_of, tuple(all_images))


def _lattice_symmetries(lattice: Reals) -> tuple[Reals, Reals]:
    """The integer matrices that keep the lattice's metric, and by how much each misses."""
    metric = lattice @ lattice.T
    lengths = np.sqrt(metric.diagonal())
    vectors = lattice_points(lattice, 1.001 * lengths.max())
    indices = np.rint(vectors @ np.linalg.inv(lattice))
    rows = [indices[np.isclose(np.linalg.norm(vectors, axis=1), x, rtol=1e-9)] for x in lengths]
    matrices = np.stack(np.broadcast_arrays(rows[0][:, None, None], rows[1][:, None], rows[2]), -2)
    matrices = matrices.reshape(-1, 3, 3)
    strains = abs((matrices @ metric @ matrices.mT - metric) / np.outer(lengths, lengths))
    worst = strains.max(axis=(1, 2))
    return matrices[worst < _FAILS], worst[worst < _FAILS]


class _Matcher:
    """Finds the atom of the same kind at a fractional position."""

    def __init__(self, points: Reals, kinds: Integers) -> None:
        self.points, self._kinds = points, kinds
        self._tree = KDTree(self._on_torus(points))

    def _on_torus(self, points: Reals) -> Reals:
        angles = 2 * np.pi * points
        circles = np.hstack([np.cos(angles), np.sin(angles)]) / (2 * np.pi)
        return np.column_stack([circles, self._kinds])

    def match(self, matrix: Reals, shift: Reals) -> tuple[float, Integers]:
        misfits, images = self._tree.query(self._on_torus(self.points @ matrix + shift))
        return (misfits.max() if len(set(images)) == len(images) else np.inf), images


def orbit_weights(points: Reals, rotations: Reals) -> Integers:
    """The size of its orbit under the group `rotations` for one point of each, 0 for the rest."""
    own = points @ _GENERIC
    highest, fixing = np.ones(len(points), dtype=bool), np.zeros(len(points), dtype=np.intp)
    for direction in rotations @ _GENERIC:
        rise = points @ direction - own
        highest &= rise < 1e-10
        fixing += abs(rise) < 1e-10
    return highest * (len(rotations) // fixing)


def representation(shells: Sequence[Shell], rotation: Reals) -> Reals:
    """The matrix M with χ(x @ rotation) = M χ(x), for the functions χ of `shells` at the origin."""
    blocks = {}
    for l in {shell.l for shell in shells}:
        points, fit = _samples(l, shells[0].cartesian)
        blocks[l] = (fit @ _angular(l, shells[0].cartesian, points @ rotation)).T
    return np.asarray(
        block_diag(*(blocks[shell.l] for shell in shells for _ in shell.coefficients))
    )


@cache
def _samples(l: int, cartesian: bool) -> tuple[Reals, Reals]:
    """Directions on a spiral, and the matrix that expands values there in a shell's functions."""
    steps = np.arange(8 * (l + 1) ** 2) + 0.5
    z, angle = 1 - 2 * steps / len(steps), np.pi * (1 + np.sqrt(5)) * steps
    points = np.column_stack(
        [np.sqrt(1 - z**2) * np.cos(angle), np.sqrt(1 - z**2) * np.sin(angle), z]
    )
    return points, np.asarray(np.linalg.pinv(_angular(l, cartesian, points)), dtype=float)


def _angular(l: int, cartesian: bool, points: Reals) -> Reals:
    """A shell's polynomials at `points`, in libcint's order: (point, function)."""
    powers = np.array([(x, y, l - x - y) for x in range(l, -1, -1) for y in range(l - x, -1, -1)])
    monomials: Reals = np.prod(points[:, None] ** powers, axis=-1)
    return monomials if cartesian else monomials @ gto.cart2sph(l)
