"""Checks of the systems, bands and momenta that users give to the integrands."""

import operator
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from chem.methods.catalogue import method_name
from chem.methods.ccd.equation import HOLES
from chem.methods.options import Options
from chem.orbitals import require_gap
from chem.systems.bands import BandSystem
from chem.systems.base import System, require_system
from quadsing.arrays import Reals
from quadsing.errors import InputError
from quadsing.lattices.mesh import Mesh


def with_bands_anywhere(system: System) -> BandSystem:
    require_system(system)
    if not isinstance(system, BandSystem):
        raise InputError(
            f"{system.name} has orbitals on a mesh only, and an integrand needs them at any k. "
            "Use chem.fixed_potential(mf) or a model."
        )
    energies, top = system.bands(Mesh((2, 2, 2)).points)[0], system.n_core + system.n_occ
    require_gap(system.name, energies[:, :top], energies[:, top:])
    return system


def iterations(amplitude: str) -> int:
    """The n of the method ccd(n)."""
    n = 1 if method_name(amplitude) == "mp2" else Options(amplitude).iterations
    if n is None:
        raise InputError(
            f"The {amplitude} amplitude is no iterate of CCD, and cannot stand inside a term. "
            "Use 'ccd(n)' for some n."
        )
    return n


def momenta(**named: ArrayLike) -> Reals:
    """Fractional k-points, in rows."""
    rows = []
    for name, k in named.items():
        try:
            rows.append(np.asarray(k, dtype=float))
        except (TypeError, ValueError):
            rows.append(np.empty(0))
        if rows[-1].shape != (3,) or not np.isfinite(rows[-1]).all():
            raise InputError(f"{name}={k!r} is no k-point. Give three fractional coordinates.")
    return np.array(rows)


def space_of(system: BandSystem, index: str) -> range:
    """The correlated bands that an index may take, counted from the lowest band of all."""
    top = system.n_core + system.n_occ
    return range(system.n_core, top) if index in HOLES else range(top, top + system.n_vir)


def frontier(system: BandSystem) -> tuple[int, ...]:
    """(i, j, a, b) for the highest occupied and the lowest virtual band."""
    top = system.n_core + system.n_occ
    return top - 1, top - 1, top, top


def single_bands(indices: str, bands: Sequence[int], allowed: Sequence[range]) -> dict[str, range]:
    try:
        numbers = [operator.index(band) for band in bands]
    except TypeError:
        numbers = []
    if len(numbers) != len(indices):
        raise InputError(f"bands={bands!r} must be {len(indices)} whole numbers, for {indices}.")
    for index, band, space in zip(indices, numbers, allowed, strict=True):
        if band not in space:
            raise InputError(
                f"The index {index} cannot take band {band}. Bands are counted from 0, occupied "
                f"ones first; choose from {space.start} to {space.stop - 1}."
            )
    return {index: range(band, band + 1) for index, band in zip(indices, numbers, strict=True)}
