"""The inner loops, compiled by Numba. They call libcint without a return to Python."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from chem.adapter.libcint import Tables
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import require

F = TypeVar("F", bound=Callable[..., Any])

_PTR_COORD = 1  # the column of libcint's table of atoms that says where a position is stored


def _compiled(function: F) -> F:
    return cast(F, require("numba", "pyscf").njit(cache=True, nogil=True)(function))


class Sites(NamedTuple):
    """Images of the auxiliary atoms, nearest to the origin first."""

    positions: Reals  # (site, 3)
    distances: Reals
    weights: Integers  # how many equivalent sites each stands for
    kinds: Integers
    columns: Integers  # the index of the site's first function
    first_shell: Integers  # kind k carries the shells first_shell[k] : first_shell[k + 1]


@_compiled
def _move(molecule: Tables, atom: int, position: Reals) -> None:
    for axis in range(3):
        molecule.env[molecule.atm[atom, _PTR_COORD] + axis] = position[axis]


@_compiled
def _evaluate(integral: Any, molecule: Tables, shells: Array, optimizer: int, out: Reals) -> Any:
    """Fill `out` with one shell of integrals, the first index fastest. False if all vanish."""
    atm, bas, env, _ = molecule
    return integral(
        out.ctypes, 0, shells.ctypes, atm.ctypes, len(atm), bas.ctypes, len(bas), env.ctypes,
        optimizer, 0,
    )  # fmt: skip


@_compiled
def norms(integral: Any, molecule: Tables, shells: Array, positions: Reals) -> Reals:
    """The Frobenius norm for each row of `shells` (row, centre) at `positions` (row, centre, 3)."""
    result = np.zeros(len(shells))
    for row in range(len(shells)):
        size = 1
        for center in range(shells.shape[1]):
            _move(molecule, center, positions[row, center])
            size *= molecule.sizes[shells[row, center]]
        block = np.empty(size)
        if _evaluate(integral, molecule, shells[row], 0, block):
            result[row] = np.sqrt(np.sum(block**2))
    return result


@_compiled
def _distance(x: Reals, y: Reals) -> Any:
    return np.sqrt((x[0] - y[0]) ** 2 + (x[1] - y[1]) ** 2 + (x[2] - y[2]) ** 2)


@_compiled
def _within_reach(sites: Sites, origin: Reals, reach: float) -> Any:
    """The number of leading sites among which are all those within `reach` of `origin`."""
    limit = reach + np.sqrt(np.sum(origin**2)) + 1e-9
    return 0 if reach < 0 else np.searchsorted(sites.distances, limit)


@_compiled
def count_terms(origins: Reals, radii: Reals, sites: Sites) -> int:
    """How many auxiliary shells lie within `radii` (bra, shell) of `origins` (bra, 3)."""
    total = 0
    for bra in range(len(origins)):
        reach = radii[bra].max()
        for site in range(_within_reach(sites, origins[bra], reach)):
            distance = _distance(sites.positions[site], origins[bra])
            if distance <= reach:
                kind = sites.kinds[site]
                for shell in range(sites.first_shell[kind], sites.first_shell[kind + 1]):
                    total += sites.weights[site] * (distance <= radii[bra, shell])
    return total


@_compiled
def add_terms(
    integral: Any,
    molecule: Tables,
    optimizer: int,
    bra: Array,
    origin: Reals,
    radii: Reals,
    sites: Sites,
    weight: int,
    out: Reals,
) -> None:
    """The loops over c and its images in Algorithms 1 and 2, for the shells `bra` about `origin`.

    Each row of `radii` (screening, shell) is a screening of its own, which is summed into its row
    of `out` (screening, auxiliary function × bra functions). No integral is evaluated twice.
    """
    shells = np.append(bra, bra[:1])
    first_ket = len(molecule.sizes) - radii.shape[1]
    width = molecule.sizes[bra].prod()
    block = np.empty(width * molecule.sizes[first_ket:].max())
    widest = np.array([radii[:, shell].max() for shell in range(radii.shape[1])])
    reach = widest.max()
    for site in range(_within_reach(sites, origin, reach)):
        distance = _distance(sites.positions[site], origin)
        if distance > reach:
            continue
        _move(molecule, len(bra), sites.positions[site])
        kind, stop = sites.kinds[site], sites.columns[site] * width
        for shell in range(sites.first_shell[kind], sites.first_shell[kind + 1]):
            start, stop = stop, stop + width * molecule.sizes[first_ket + shell]
            shells[-1] = first_ket + shell
            if distance <= widest[shell] and _evaluate(
                integral, molecule, shells, optimizer, block
            ):
                for row in range(len(radii)):
                    if distance <= radii[row, shell]:
                        _accumulate(out[row, start:stop], weight * sites.weights[site], block)


@_compiled
def _accumulate(total: Reals, factor: int, block: Reals) -> None:
    for i in range(len(total)):
        total[i] += factor * block[i]
