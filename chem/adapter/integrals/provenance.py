"""Whether a file of Gaussian-fitted factors belongs to a cell. The file itself does not say."""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from chem.adapter.cells import Cell, wrapped
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.factor_files import path_of, read_factors
from chem.adapter.integrals.fitted import FittedIntegrals
from quadsing.errors import QuadsingWarning
from quadsing.lattices.mesh import Mesh


def factors_of(with_df: Any, cell: Cell, mesh: Mesh) -> Iterator[FittedIntegrals]:
    """Those in the file of a GDF or RSDF object, and new ones if it may be another cell's."""
    home = wrapped(cell)
    auxiliary = AuxiliaryBasis.of(home, with_df.auxbasis, with_df.exp_to_discard)
    if has_file(with_df):
        stored = read_factors(with_df._cderi, cell, auxiliary.cell.nao, mesh)
        read = FittedIntegrals(home, mesh, auxiliary, stored, from_file=True)
        fits = _built_for(with_df, cell) or _fits(read, path_of(with_df._cderi))
        if fits is not False:
            yield read
        if fits:
            return
    yield FittedIntegrals.built(home, auxiliary, mesh)


def has_file(with_df: Any) -> bool:
    return getattr(with_df, "_cderi", None) is not None and not with_df._j_only


def _built_for(with_df: Any, cell: Cell) -> bool:
    """Whether the object wrote the file itself, for these atoms, where no other can write."""
    target, auxiliary = with_df._cderi_to_save, with_df.auxcell
    return (
        auxiliary is not None
        and not isinstance(target, str | Path)
        and path_of(target) == path_of(with_df._cderi)
        and np.array_equal(auxiliary.atom_coords(), cell.atom_coords())
        and np.array_equal(auxiliary.lattice_vectors(), cell.lattice_vectors())
    )


def _fits(read: FittedIntegrals, path: str) -> bool | None:
    """Compare some ERIs at one k-point with those of a new fit. None if that cannot tell."""
    point = Mesh((1, 1, 1), read.mesh.points[0])
    new = FittedIntegrals.built(read.cell, read.auxiliary, point)
    mixing = np.random.default_rng(0).normal(size=(16, read.cell.nao, read.cell.nao))
    theirs, ours = (np.tensordot(mixing, each.stored[0][0], 2) for each in (read, new))
    expected = ours @ ours.conj().T
    misfit = abs(theirs @ theirs.conj().T - expected).max() / abs(expected).max()
    if misfit < max(2e-5, 100 * read.cell.precision):
        return True
    if 0.9 * ours.shape[1] <= theirs.shape[1] <= read.auxiliary.cell.nao or misfit > 0.05:
        return False
    warnings.warn(
        f"The factors in {path} have {theirs.shape[1]} auxiliary functions, and with_df.auxbasis "
        f"has {ours.shape[1]}, so it is unchecked that they are those of this geometry. Set "
        "with_df.auxbasis to the basis of the file.",
        QuadsingWarning,
        stacklevel=7,
    )
    return None
