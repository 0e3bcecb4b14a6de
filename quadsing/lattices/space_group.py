"""The space group of a periodic pattern of sites, and the orbits of points under it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.spatial import KDTree

from quadsing.arrays import Integers, Reals
from quadsing.lattices.basis import reduce_basis
from quadsing.lattices.point_group import point_group

_ROUNDING = 1e-14
# A direction on no symmetry element, along which the points of an orbit are ranked.
_GENERIC = np.array([1, np.e / 7, np.pi / 23])


class Pattern(Protocol):
    """Sites of a few kinds, at Cartesian positions, repeated on a lattice."""

    @property
    def lattice(self) -> Reals: ...
    @property
    def positions(self) -> Reals: ...
    @property
    def kinds(self) -> Integers: ...


@dataclass(frozen=True, eq=False)
class Group:
    """Operations x → x @ rotation + t, up to lattice vectors."""

    rotations: Reals  # (distinct rotation, 3, 3)
    rotation_of: Integers  # (operation,)
    images: tuple[Integers, ...]  # for each pattern (operation, site): where the site goes


def trivial_group(patterns: Sequence[Pattern]) -> Group:
    images = tuple(np.arange(len(each.kinds))[None] for each in patterns)
    return Group(np.eye(3)[None], np.zeros(1, dtype=np.intp), images)


def space_group(patterns: Sequence[Pattern], tolerance: float = _ROUNDING) -> Group:
    """The operations that carry every pattern into itself, to a relative `tolerance`.

    If one misses that by less than a hundredfold, there are none: the rest might not form a group.
    """
    if len(patterns[0].lattice) < 3:
        return trivial_group(patterns)
    lattice = reduce_basis(patterns[0].lattice)
    inverse = np.linalg.inv(lattice)
    matchers = [_Matcher(each.positions @ inverse, each.kinds) for each in patterns]
    points, kinds = matchers[0].points, patterns[0].kinds
    alike = points[kinds == np.bincount(kinds).argmin()]
    matrices, strains = point_group(lattice, 100 * tolerance)
    found = []
    # Each call of a matcher tries all rotations, with the first rare site sent to one of its kind.
    for target in alike:
        shifts = target - alike[0] @ matrices
        misfits, images = zip(*(each.match(matrices, shifts) for each in matchers), strict=True)
        misfit = np.max([strains, *misfits], axis=0)
        if np.any((tolerance <= misfit) & (misfit < 100 * tolerance)):
            return trivial_group(patterns)
        found += [(n, *(each[n] for each in images)) for n in np.flatnonzero(misfit < tolerance)]
    if not found:
        return trivial_group(patterns)
    found.sort(key=lambda operation: operation[0])
    rotation_of, *all_images = (np.array(column) for column in zip(*found, strict=True))
    return Group(inverse @ matrices @ lattice, rotation_of, tuple(all_images))


class _Matcher:
    """Finds the site of the same kind at a fractional position."""

    def __init__(self, points: Reals, kinds: Integers) -> None:
        self.points, self._kinds = points, kinds
        self._tree = KDTree(self._on_torus(points))

    def _on_torus(self, points: Reals) -> Reals:
        angles = 2 * np.pi * points
        kinds = np.broadcast_to(self._kinds[:, None], (*points.shape[:-1], 1))
        circles = np.concatenate([np.cos(angles), np.sin(angles)], -1) / (2 * np.pi)
        return np.asarray(np.concatenate([circles, kinds], -1), dtype=float)

    def match(self, matrices: Reals, shifts: Reals) -> tuple[Reals, Integers]:
        """The largest misfit of each operation, and its images [operation, site]."""
        misfits, images = self._tree.query(self._on_torus(self.points @ matrices + shifts[:, None]))
        one_to_one = np.diff(np.sort(images), axis=1).all(axis=1)
        return np.where(one_to_one, misfits.max(axis=1), np.inf), images


def orbit_weights(points: Reals, rotations: Reals) -> Integers:
    """The size of its orbit under the group `rotations` for one point of each, 0 for the rest."""
    own = points @ _GENERIC
    highest, fixing = np.ones(len(points), dtype=bool), np.zeros(len(points), dtype=np.intp)
    for direction in rotations @ _GENERIC:
        rise = points @ direction - own
        highest &= rise < 1e-10
        fixing += abs(rise) < 1e-10
    return highest * (len(rotations) // fixing)
