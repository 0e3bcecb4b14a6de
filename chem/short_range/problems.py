"""Algorithms 1 and 2, for several screenings at once, which share the integrals in common."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from chem.adapter.basis import Basis
from chem.short_range import cutoffs, terms
from chem.short_range.checks import (
    check_compatible,
    check_omega,
    check_precision,
    check_reachable,
    check_room,
)
from chem.short_range.estimators import THREE_CENTER, TWO_CENTER
from chem.short_range.evaluation import evaluate
from quadsing.arrays import Integers, Reals
from quadsing.errors import choose
from quadsing.lattices.space_group import Group, space_group, trivial_group
from quadsing.runtime.memory import require_memory


class Screening(NamedTuple):
    estimator: str
    precision: float
    prefactor: str = "raised"


class TwoCenterSums:
    """Algorithm 1. `largest` is the scale of its entries, or of a full Coulomb integral if more."""

    def __init__(
        self, auxcell: Any, omega: float, screenings: Sequence[Screening], symmetry: bool = True
    ) -> None:
        self.aux = aux = Basis.from_cell(auxcell, "auxcell")
        self.omega, self._symmetry = check_omega(omega), symmetry
        finest = _finest(screenings, "two-centre", TWO_CENTER, aux, self.omega)
        images = cutoffs.largest_charge(aux) * cutoffs.mean_potential(aux, self.omega)
        self.largest = max(images, cutoffs.largest_schwarz(aux, omega=0) ** 2)
        check_reachable(finest, self.largest)
        self._radii = np.stack(
            [
                cutoffs.two_center_cutoffs(aux, self.omega, eps, name, f)
                for name, eps, f in screenings
            ]
        )

    def counts(self) -> list[int]:
        return terms.count(terms.two_center_blocks(self.aux, self._radii, self._group))

    def values(self) -> Reals:
        """(screening, a, b). Of two unlike shells only one is taken as the bra."""
        aux = self.aux
        _require_memory((aux.size, aux.size), copies=3 * len(self._radii))
        half = np.where(np.tri(len(aux.shells)), self._radii, cutoffs.NOTHING)
        blocks = terms.two_center_blocks(aux, half, self._group)
        out = np.zeros((len(half), aux.size, aux.size))
        evaluate(aux, aux, blocks, self._group, self.omega, out)
        out[:, np.equal.outer(*[aux.shell_of_function()] * 2)] /= 2
        return out + out.mT

    @cached_property
    def _group(self) -> Group:
        return (space_group if self._symmetry else trivial_group)([self.aux])


class ThreeCenterSums:
    """Algorithm 2. `largest` is the scale of its entries, or of a full Coulomb integral if more."""

    def __init__(
        self,
        cell: Any,
        auxcell: Any,
        omega: float,
        screenings: Sequence[Screening],
        symmetry: bool = True,
    ) -> None:
        self.basis = basis = Basis.from_cell(cell)
        self.aux = aux = Basis.from_cell(auxcell, "auxcell")
        check_compatible(basis, aux)
        self.omega, self._symmetry = check_omega(omega), symmetry
        finest = _finest(screenings, "three-centre", THREE_CENTER, aux, self.omega)
        images = cutoffs.mean_potential(aux, self.omega)
        self.largest = max(images, cutoffs.largest_schwarz(aux, omega=0))
        check_reachable(finest, self.largest)
        self._cutoffs = [
            cutoffs.three_center_cutoffs(basis, aux, self.omega, eps, name, f)
            for name, eps, f in screenings
        ]

    def with_kets(self, shells: Integers) -> Self:
        """The entries of these auxiliary shells alone, with the cutoffs of the whole sum."""
        groups = np.split(shells, np.searchsorted(shells, self.aux.first_shell[1:-1]))
        kept = tuple(tuple(self.aux.shells[n] for n in group) for group in groups)
        part = copy.copy(self)
        part.aux = replace(self.aux, kind_shells=kept)
        part._cutoffs = [replace(each, radii=each.radii[..., shells]) for each in self._cutoffs]
        return part

    def counts(self) -> list[int]:
        return terms.count(self._blocks())

    def values(self) -> Reals:
        """(screening, a, b, c)."""
        shape = (self.basis.size, self.basis.size, self.aux.size)
        largest_block = (np.diff(self.basis.first_function).max() / self.basis.size) ** 2
        _require_memory(shape, copies=len(self._cutoffs) * (1 + largest_block) + 5 * largest_block)
        out = np.zeros((len(self._cutoffs), *shape))
        evaluate(self.basis, self.aux, self._blocks(), self._group, self.omega, out)
        return out

    @cached_property
    def _group(self) -> Group:
        return (space_group if self._symmetry else trivial_group)([self.basis, self.aux])

    def _blocks(self) -> Iterator[terms.Block]:
        return terms.three_center_blocks(self.basis, self.aux, self._cutoffs, self._group)


def _finest(
    screenings: Sequence[Screening], kind: str, names: Iterable[str], aux: Basis, omega: float
) -> float:
    """Check the screenings, and that the range of the potential fits; the finest precision."""
    for screening in screenings:
        choose(f"{kind} estimator", screening.estimator, names)
        choose("prefactor", screening.prefactor, cutoffs.PREFACTORS)
    finest = min(check_precision(screening.precision) for screening in screenings)
    check_room(aux, np.sqrt(-np.log(finest)) / omega)
    return finest


def _require_memory(shape: tuple[int, ...], copies: float) -> None:
    require_memory(
        f"A lattice sum of shape {shape}",
        8 * copies * np.prod(shape, dtype=float),
        "Use a smaller cell or basis, or pass the auxiliary shells a few at a time.",
    )
