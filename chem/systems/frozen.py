"""Frozen orbitals, given as in PySCF, and the bands that remain."""

import warnings
from typing import Any

import numpy as np

from chem.orbitals import DEGENERATE, Orbitals
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import InputError, InputTypeError, QuadsingWarning


def correlated_bands(frozen: Any, energies: Reals, n_filled: int, order: Integers) -> Array:
    """The mask [k, band] of the bands that exist and are not frozen.

    `frozen` is None, a number of lowest bands, a list of bands, or one such list for each k-point.
    The n-th k-point of the caller is the node `order[n]`.
    """
    mask = np.isfinite(energies)
    lists = _per_point(frozen, *energies.shape)
    for node, bands in zip(order, lists, strict=True):
        mask[node, bands] = False
    if not mask[:, :n_filled].any():
        raise InputError(f"frozen={frozen!r} leaves no occupied band. Freeze fewer orbitals.")
    return mask


def warn_of_cuts(energies: Reals, correlated: Array) -> None:
    """Warn if a frozen band touches a correlated one: the orbitals are then not smooth in k."""
    finite = np.where(np.isfinite(energies), energies, np.nan)
    touching = (np.diff(finite) < DEGENERATE) & (correlated[:, 1:] != correlated[:, :-1])
    if touching.any():
        band = int(touching.any(axis=0).argmax())
        warnings.warn(
            f"The frozen orbitals cut between the degenerate bands {band} and {band + 1}. The "
            "energy depends on an arbitrary rotation of the two, and the predicted rates no "
            "longer hold. Freeze whole groups of bands.",
            QuadsingWarning,
            stacklevel=3,
        )


def select(orbitals: Orbitals, mask: Array) -> Orbitals:
    """The bands in `mask[k, band]`, padded at the k-points that have fewer."""
    bands = np.argsort(~mask, axis=1, kind="stable")[:, : mask.sum(axis=1).max()]
    chosen = (np.arange(len(mask))[:, None], bands)
    energies = np.where(mask[chosen], orbitals.energies[chosen], np.inf)
    return Orbitals(orbitals.mesh, energies, orbitals.states[chosen] * mask[chosen][..., None])


def _per_point(frozen: Any, count: int, size: int) -> list[list[int]]:
    if frozen is None:
        return [[]] * count
    if _is_integer(frozen):
        if not 0 <= frozen < size:
            raise InputError(f"frozen={frozen} is not a number of bands. Give 0 to {size - 1}.")
        return [list(range(frozen))] * count
    if not _is_list(frozen) or not len(frozen) or not all(map(_is_list, frozen)):
        return [_bands(frozen, size)] * count
    if len(frozen) != count:
        raise InputError(
            f"frozen has {len(frozen)} lists, but there are {count} k-points. "
            "Give one list for each, or a single list for all."
        )
    return [_bands(bands, size) for bands in frozen]


def _bands(bands: Any, size: int) -> list[int]:
    if not _is_list(bands) or not all(map(_is_integer, bands)):
        raise InputTypeError(
            f"frozen={bands!r} names no bands. Give a count of the lowest, or a list of indices."
        )
    if not all(-size <= band < size for band in bands):
        raise InputError(f"frozen={bands!r} is out of range. The bands are 0 to {size - 1}.")
    return list(bands)


def _is_integer(value: Any) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or np.ndim(value) > 0
