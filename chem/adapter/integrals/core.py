"""The one-electron Hamiltonian h[k, μ, ν] at fractional k-points."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from pyscf.pbc import df, scf

from chem.adapter.basis import crystal_operations
from chem.adapter.bloch import bloch_basis
from chem.adapter.cells import Cell, cartesian, wrapping_phases
from chem.adapter.grids import attraction_grid
from quadsing.arrays import Array, Reals
from quadsing.errors import InputError
from quadsing.lattices.stars import irreducible, with_time_reversal
from quadsing.plane_waves.grid import Grid
from quadsing.runtime.threads import openmp_threads, spread

_BATCH = 8
#: Two k-points of no symmetry.
_PROBES = np.array([[0.137, 0.291, 0.413], [0.359, -0.223, 0.071]])


def analytic_core(cell: Cell, points: Reals) -> Array:
    solver = scf.KRHF(cell, cartesian(cell, points)).density_fit()
    with openmp_threads():
        return np.asarray(solver.get_hcore(), dtype=complex)


def core_on_grid(cell: Cell, points: Reals, grid: Grid) -> Array:
    def batch(kpts: Reals) -> Any:
        return scf.khf.get_hcore(scf.KRHF(cell).set(with_df=_OnGrid(cell, grid)), cell, kpts)

    batches = np.split(cartesian(cell, points), range(_BATCH, len(points), _BATCH))
    return np.concatenate(spread(batch, batches), dtype=complex)


def rough_core(cell: Cell, points: Reals) -> Array:
    """To about 1e-6 Hartree, which is enough for a check, from one k of each star."""
    stars, ways = irreducible(points, with_time_reversal(crystal_operations(cell)))
    grid = attraction_grid(cell, 1e-5)
    if cell.pseudo and grid.size < 64**3:
        values = core_on_grid(cell, stars, grid)
    else:
        values = analytic_core(cell, stars)
    return np.array([operation.on_operator(stars[n], values[n]) for n, operation in ways])


class OwnCore:
    """A mean field's own `get_hcore`, such as X2C's, at any k. Some values identify it."""

    def __init__(self, mf: Any, points: Reals, values: Array) -> None:
        """`values` are those that the SCF had at `points`."""
        self._mf, self.sample = mf, self._call(mf, np.vstack([_PROBES, points]))
        if abs(self.sample[2:] - values).max() > 1e-6 or np.array_equal(*self.sample[:2]):
            raise _no_other_points("it ignores them")

    def __call__(self, points: Reals) -> Array:
        values = self._call(self._mf, np.vstack([_PROBES, points]))
        if abs(values[:2] - self.sample[:2]).max() > 1e-9:
            raise InputError(
                "The mean field's own get_hcore has changed since this fixed potential was made "
                "from it. Run the SCF again, and make a new one."
            )
        return values[2:]

    @staticmethod
    def _call(mf: Any, points: Reals) -> Array:
        kpts = cartesian(mf.cell, points)
        try:
            if isinstance(mf, scf.khf.KSCF):
                values = np.array(mf.get_hcore(mf.cell, kpts))
            else:
                values = np.array([mf.get_hcore(mf.cell, k) for k in kpts])
            return rewrapped(mf.cell, points, values.reshape(len(points), mf.cell.nao, mf.cell.nao))
        except (TypeError, ValueError, IndexError, NotImplementedError) as error:
            raise _no_other_points(repr(error)) from error


def rewrapped(cell: Cell, points: Reals, operator: Array) -> Array:
    """An operator [k, μ, ν] between the Bloch sums of `cell`, between those of `wrapped(cell)`."""
    phases = wrapping_phases(cell, points)
    return np.asarray(phases.conj()[:, :, None] * operator * phases[:, None])


def _no_other_points(reason: str) -> InputError:
    return InputError(
        "This mean field has a core Hamiltonian of its own, and a fixed potential needs it at "
        f"other k-points, which its get_hcore does not give ({reason}). Write "
        "get_hcore(cell, kpts) for any kpts, or stay on the SCF's mesh with chem.from_pyscf(mf)."
    )


class _OnGrid(df.FFTDF):  # type: ignore[misc]
    """PySCF's potential of the ions, with our faster Bloch sums."""

    def __init__(self, cell: Cell, grid: Grid) -> None:
        super().__init__(cell)
        self.mesh, self._grid = np.array(grid.shape), grid

    def aoR_loop(self, grids: Any, kpts: Reals) -> Iterator[tuple[list[Array], int, int]]:
        basis = bloch_basis(self.cell, self.cell.get_scaled_kpts(kpts), self._grid)
        yield [basis.mT], 0, self._grid.size
