"""A PySCF cell, read as a few kinds of atom repeated on a lattice."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any, Self

import numpy as np

from chem.adapter.shells import Shell, representation
from quadsing.arrays import Integers, Reals
from quadsing.errors import InputError, InputTypeError, require
from quadsing.fitting.points import Motions
from quadsing.lattices.basis import lattice_points
from quadsing.lattices.space_group import space_group
from quadsing.lattices.stars import Operation


@dataclass(frozen=True, eq=False)
class Basis:
    """Atoms with equal shells are of one kind, so cutoffs cost the same for any supercell."""

    lattice: Reals  # (period, 3): a slab has two rows
    positions: Reals  # (atom, 3)
    kinds: Integers  # (atom,)
    kind_shells: tuple[tuple[Shell, ...], ...]

    @classmethod
    def from_cell(cls, cell: Any, name: str = "cell") -> Self:
        if not isinstance(cell, require("pyscf.pbc.gto", "pyscf").Cell):
            raise InputTypeError(
                f"{name} is a {type(cell).__name__}, not a periodic cell. Pass a built "
                "pyscf.pbc.gto.Cell; pyscf.pbc.df.incore.make_auxcell makes an auxiliary one."
            )
        if cell.nbas == 0:
            raise InputError(f"{name} has no basis functions. Set its basis and call its build().")
        positions, kinds = [], []
        known: dict[tuple[Shell, ...], int] = {}
        for atom, indices in groupby(range(cell.nbas), cell.bas_atom):
            shells = tuple(_read_shell(cell, index) for index in indices)
            positions.append(cell.atom_coord(atom))
            kinds.append(known.setdefault(shells, len(known)))
        lattice = np.array(cell.lattice_vectors(), dtype=float)[: cell.dimension]
        return cls(lattice, np.array(positions), np.array(kinds), tuple(known))

    @cached_property
    def shells(self) -> tuple[Shell, ...]:
        """The shells of each kind in turn. Tables of cutoffs are indexed by these."""
        return sum(self.kind_shells, ())

    @cached_property
    def first_shell(self) -> Integers:
        return np.cumsum([0, *map(len, self.kind_shells)])

    @cached_property
    def first_function(self) -> Integers:
        sizes = np.array([sum(shell.size for shell in shells) for shells in self.kind_shells])
        return np.cumsum([0, *sizes[self.kinds]])

    @property
    def size(self) -> int:
        return int(self.first_function[-1])

    @property
    def density(self) -> float:
        """1/|Ω| or more, and the same for any supercell: the density of the rarest kind."""
        volume = np.sqrt(np.linalg.det(self.lattice @ self.lattice.T))
        return float(np.bincount(self.kinds).min() / volume) if len(self.lattice) else 0.0

    @property
    def cartesian(self) -> bool:
        return self.shells[0].cartesian

    def shells_of(self, atom: int) -> slice:
        return slice(*self.first_shell[self.kinds[atom] :][:2])

    def functions_of(self, atom: int) -> slice:
        return slice(*self.first_function[atom:][:2])

    def shell_of_function(self) -> Integers:
        """For each function of the cell, its index in `shells`."""
        indices = np.r_[*(self.shells_of(atom) for atom in range(len(self.kinds)))]
        return np.repeat(indices, [self.shells[index].size for index in indices])

    def images_within(self, radius: Reals | float) -> Reals:
        """About how many atoms of the rarest kind a ball holds."""
        dim = len(self.lattice)
        with np.errstate(over="ignore"):
            ball = np.pi ** (dim / 2) / math.gamma(dim / 2 + 1) * np.power(radius, dim)
        return np.asarray(self.density * ball)

    def images(self, atom: int, origin: Reals, radius: float) -> Reals:
        """The vectors from `origin` to those images of `atom` that lie within `radius`."""
        offset: Reals = self.positions[atom] - origin
        if len(self.lattice) == 0:
            return offset[None]
        return offset + lattice_points(self.lattice, radius + 1e-9, center=-offset)


def crystal_operations(cell: Any, *others: Any, tolerance: float = 1e-14) -> list[Operation]:
    """One operation for each rotation of the space group that the ions and these bases share."""
    basis = Basis.from_cell(cell)
    group = space_group([basis, *map(Basis.from_cell, others), _ions(cell, basis)], tolerance)
    indices, firsts = np.unique(group.rotation_of, return_index=True)
    rotations, inverse = group.rotations[indices], np.linalg.inv(basis.lattice)
    blocks = [representation(shells, rotations.mT) for shells in basis.kind_shells]
    operations, sizes = [], np.diff(basis.first_function)
    for n, (rotation, images) in enumerate(zip(rotations, group.images[0][firsts], strict=True)):
        offsets = (basis.positions @ rotation - basis.positions[images]) @ inverse
        mixing = np.zeros((basis.size, basis.size))
        for atom, (kind, image) in enumerate(zip(basis.kinds, images, strict=True)):
            mixing[basis.functions_of(atom), basis.functions_of(image)] = blocks[kind][n]
        on_k = np.rint(inverse.T @ rotation @ basis.lattice.T).astype(np.intp)
        operations.append(Operation(on_k, mixing, np.rint(offsets - offsets[0]).repeat(sizes, 0)))
    return operations


def crystal_motions(cell: Any) -> Motions:
    """The whole space group of the ions and the basis, on fractional points."""
    basis = Basis.from_cell(cell)
    group, inverse = space_group([basis, _ions(cell, basis)]), np.linalg.inv(basis.lattice)
    matrices = np.rint(basis.lattice @ group.rotations @ inverse).astype(np.intp)[group.rotation_of]
    sites = basis.positions @ inverse
    return Motions(matrices, sites[group.images[0][:, 0]] - sites[0] @ matrices)


def _ions(cell: Any, basis: Basis) -> Basis:
    """The nuclei as a pattern. Unlike atoms may have one basis, and a ghost that of a real one."""
    potentials = [
        repr([charge, *((table or {}).get(name) for table in (cell._pseudo, cell._ecp))])
        for charge, (name, _) in zip(cell.atom_charges(), cell._atom, strict=True)
    ]
    kinds = np.unique(potentials, return_inverse=True)[1]
    return Basis(basis.lattice, cell.atom_coords(), kinds, ())


def _read_shell(cell: Any, index: int) -> Shell:
    """Take the coefficients that the integrals use, since auxiliary cells may be rescaled."""
    coefficients = tuple(map(tuple, cell._libcint_ctr_coeff(index).T.tolist()))
    l, exponents = int(cell.bas_angular(index)), cell.bas_exp(index)
    return Shell(l, tuple(exponents.tolist()), coefficients, bool(cell.cart))
