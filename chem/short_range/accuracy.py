"""The paper's two measures of an estimator: its cutoffs, and the sums that it screens."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from chem.adapter.basis import Basis
from chem.short_range.cutoffs import (
    BIN_WIDTH,
    binned_products,
    bisect,
    separation_cutoffs,
    widest,
)
from chem.short_range.estimators import (
    THREE_CENTER,
    TWO_CENTER,
    reduced,
    three_center_decay,
    two_center_decay,
)
from chem.short_range.norms import along_z, exact_norms
from chem.short_range.primitives import diffuse_exponents, leading_primitives
from chem.short_range.problems import Screening, ThreeCenterSums, TwoCenterSums
from quadsing.arrays import Integers, Reals

PRECISIONS = (1e-6, 1e-8, 1e-10)
_REFERENCE_PRECISION = 1e-12
_ORIENTATIONS = 3


class Outcome(NamedTuple):
    """The largest error of one screened sum, and its number of terms."""

    estimator: str
    precision: float
    prefactor: str
    error: float
    terms: int


def two_center_errors(auxcell: Any, omega: float) -> Iterator[Outcome]:
    """Each of `_screenings`, against `Olvl` at 1e-12."""
    screenings = _screenings(TWO_CENTER, "Olvl")
    sums = TwoCenterSums(auxcell, omega, screenings)
    return _outcomes(screenings, sums.values(), sums.counts())


def three_center_errors(
    cell: Any, auxcell: Any, omega: float, diffuse: bool = False
) -> Iterator[Outcome]:
    """Each of `_screenings`, against `ME` at 1e-12, for the cost of that one sum.

    With `diffuse`, the error is the largest over all bras and the most diffuse s ket of each atom,
    whose tail is the longest and has one sign. That is a lower bound, and much cheaper. The terms
    are those of the whole sum all the same.
    """
    screenings = _screenings(THREE_CENTER, "ME")
    sums = ThreeCenterSums(cell, auxcell, omega, screenings)
    part = sums.with_kets(diffuse_charges(sums.aux)) if diffuse else sums
    return _outcomes(screenings, part.values(), sums.counts())


def diffuse_charges(aux: Basis) -> Integers:
    """For each kind of atom, the index of its most diffuse shell of least l."""
    order = np.lexsort((diffuse_exponents(aux.shells), np.array([x.l for x in aux.shells])))
    kinds = np.searchsorted(aux.first_shell, order, side="right")
    return np.asarray(order[np.unique(kinds, return_index=True)[1]])


def _screenings(estimators: Iterable[str], best: str) -> list[Screening]:
    """Every estimator with the paper's prefactor, the best with ours, and last the reference."""
    choices = [*((name, "paper") for name in estimators), (best, "raised")]
    screenings = [Screening(name, eps, f) for name, f in choices for eps in PRECISIONS]
    return [*screenings, Screening(best, _REFERENCE_PRECISION)]


def _outcomes(screenings: list[Screening], sums: Reals, counts: list[int]) -> Iterator[Outcome]:
    for screening, values, terms in zip(screenings[:-1], sums[:-1], counts[:-1], strict=True):
        values -= sums[-1]
        yield Outcome(*screening, float(max(values.max(), -values.min())), terms)


def two_center_reach(auxcell: Any, omega: float, threshold: float) -> dict[str, Reals]:
    """Where each pair of shells falls to `threshold`: under "exact", and by each estimator."""
    shells = Basis.from_cell(auxcell).shells
    primitives, owner = leading_primitives(shells)
    a, b = np.tril_indices(len(shells))
    exponents = diffuse_exponents(shells)
    reach = {
        "exact": bisect(
            lambda radius: exact_norms(shells, (a, b), (along_z(0.0), along_z(radius)), omega),
            threshold,
            reduced(exponents[a], exponents[b], omega**2),
        )
    }
    for name in TWO_CENTER:
        decay = two_center_decay(name, primitives[:, None], primitives, omega)
        reach[name] = widest(bisect(decay, threshold, decay.eta), owner[:, None], owner)[a, b]
    return reach


def three_center_reach(
    cell: Any, auxcell: Any, omega: float, threshold: float, samples: int
) -> dict[str, Reals]:
    """The same for a random sample of the triples of shells, at the edges of their bins.

    The exact norm is the mean over three random orientations of the bra.
    """
    basis, aux = Basis.from_cell(cell), Basis.from_cell(auxcell)
    separations = separation_cutoffs(basis, aux, omega, threshold)
    bra, *rows = binned_products(basis.shells, separations, omega)
    kets, owner = leading_primitives(aux.shells)
    decays = {name: three_center_decay(name, bra, kets, omega) for name in THREE_CENTER}
    tables = {
        name: widest(bisect(decay, threshold, decay.eta), *rows, owner)
        for name, decay in decays.items()
    }
    random = np.random.default_rng(0)
    a, b, edge, c = random.permutation(np.argwhere(tables["ME"] > 0))[:samples].T
    directions = random.normal(size=(_ORIENTATIONS, len(a), 3))
    apart = directions * (edge * BIN_WIDTH / np.linalg.norm(directions, axis=-1))[..., None]
    shells, c_index = basis.shells + aux.shells, len(basis.shells) + c
    exponents = diffuse_exponents(shells)
    total = exponents[a] + exponents[b]
    first = -(exponents[b] / total)[:, None] * apart

    def exact(radius: Reals) -> Reals:
        positions = (first, first + apart, along_z(radius))
        return np.asarray(exact_norms(shells, (a, b, c_index), positions, omega).mean(axis=0))

    reach = bisect(exact, threshold, reduced(total, exponents[c_index], omega**2))
    return {"exact": reach} | {name: table[a, b, edge, c] for name, table in tables.items()}
