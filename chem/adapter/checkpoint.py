"""PySCF checkpoints, read as data. PySCF's own loader runs parts of the file as Python."""

import ast
import json
import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pyscf.lib import chkfile
from pyscf.pbc import df, gto, scf
from pyscf.pbc.scf.rsjk import RangeSeparatedJKBuilder

from chem.adapter.basis import crystal_operations
from chem.adapter.cells import NAME, Cell, build_cell, cartesian
from chem.adapter.grids import MAX_NODES, holds, repulsion_grid
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.core import rough_core
from chem.adapter.integrals.fitted import Integrals
from chem.adapter.mean_fields import trials, usable
from chem.adapter.solution import Solution
from chem.adapter.verification import Trial, require_orthonormal, verified
from quadsing.errors import InputError, QuadsingError, QuadsingWarning, StorageError
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.stars import identity_operation, unfoldings, with_time_reversal
from quadsing.runtime.threads import serial_libraries

_BY_K = ("mo_energy", "mo_occ", "mo_coeff")
_SETTINGS = ("charge", "spin", "dimension", "cart", "precision", "ke_cutoff", "exp_to_discard")


def is_checkpoint(path: Path) -> bool:
    return bool(h5py.is_hdf5(path))


@serial_libraries()
def read_solution(path: str | Path, auxbasis: Any = None) -> tuple[Solution, Integrals]:
    """The solution in a checkpoint, and the integrals whose Fock equations it solves."""
    cell = read_cell(path)
    with _understood(path):
        saved = chkfile.load(str(path), "scf")
        if np.ndim(saved["mo_occ"][0]) != ("kpts" in saved):
            raise InputError(f"{path} holds an open-shell mean field. Save a KRHF.")
        if "kpts" not in saved:
            saved |= {name: [saved[name]] for name in _BY_K} | {"kpts": saved["kpt"]}
        readings = [(mf, Solution.of(mf)) for mf in _readings(cell, saved)]
    require_orthonormal(readings[0][1])
    suspects = (
        "Their SCF had not converged, was Kohn–Sham, had a core Hamiltonian of its own, or used "
        f"another auxiliary basis than {auxbasis or 'the usual ones'}. Name it with `auxbasis`; or "
        "run mf.kernel() from them, and pass the converged KRHF to chem.from_pyscf."
    )
    trial = verified(_trials(readings, auxbasis), None, suspects)
    if trial.energy_misfit > 1e-5:
        warnings.warn(
            f"The integrals that fit {path} best miss its total energy by "
            f"{trial.energy_misfit:.1e} Ha a band, so its SCF used others, and energies will "
            "differ from PySCF's by about as much. Name its density fitting with `auxbasis`.",
            QuadsingWarning,
            stacklevel=3,
        )
    return trial.solution, usable(trial)


def read_cell(path: str | Path) -> Cell:
    """The cell in a checkpoint, rebuilt from its numbers."""
    with _understood(path):
        with h5py.File(path, "r") as file:
            saved = json.loads(file["mol"][()])
        atoms = [(_name(symbol), np.array(_numbers(at), float)) for symbol, at in saved["_atom"]]
        basis, pseudo, ecp = (_by_element(saved.get(f"_{x}")) for x in ("basis", "pseudo", "ecp"))
        settings = {name: _numbers(saved[name]) for name in _SETTINGS if name in saved}
        cell = build_cell(_lattice(saved), atoms, basis, pseudo or None, ecp=ecp, **settings)
        cell.mesh = np.array(_numbers(saved["_mesh"]), dtype=int)
    # PySCF chooses the default auxiliary basis by the basis' name.
    with suppress(ValueError, SyntaxError, TypeError, KeyError, MemoryError, RecursionError):
        names = ast.literal_eval(saved["basis"])
        if all(map(NAME.fullmatch, names.values() if isinstance(names, dict) else [names])):
            cell.basis = names
    return cell


def _readings(cell: Cell, saved: dict[str, Any]) -> Iterator[Any]:
    """A mean field on each mesh that the saved k-points are, or are the irreducible part of."""
    points = cell.get_scaled_kpts(np.reshape(saved["kpts"], (-1, 3)))
    # PySCF's own tolerance for a symmetry is about this.
    group = [identity_operation(cell.nao), *crystal_operations(cell, tolerance=1e-6)]
    found = list(unfoldings(points, with_time_reversal(group)))
    if not found:
        Mesh.from_points(points)  # says why not
    for nodes, ways in found:
        mf = scf.KRHF(cell, cartesian(cell, nodes)).set(e_tot=float(saved["e_tot"]))
        mf.mo_energy, mf.mo_occ = ([saved[name][n] for n, _ in ways] for name in _BY_K[:2])
        mf.mo_coeff = [way.on_states(points[n], saved["mo_coeff"][n].T).T for n, way in ways]
        yield mf


def _trials(readings: list[tuple[Any, Solution]], auxbasis: Any) -> Iterator[Trial]:
    cores = [rough_core(solution.cell, solution.mesh.points) for _, solution in readings]
    for variants in zip(*(_variants(mf, auxbasis) for mf, _ in readings), strict=True):
        for mf, (_, solution), core in zip(variants, readings, cores, strict=True):
            yield from trials(mf, solution, core)


def _variants(mf: Any, auxbasis: Any) -> Iterator[Any]:
    """With the named fitting; or else the default one, FFT, Weigend's and exact exchange."""
    cell = mf.cell
    yield mf.density_fit(AuxiliaryBasis.chosen(cell, auxbasis).auxbasis)
    if auxbasis is not None:
        return
    if fft := repulsion_grid(cell, 1e-8).no_finer(cell.mesh).size <= MAX_NODES:
        yield mf
    with suppress(InputError):  # It may lack an element.
        yield mf.density_fit(AuxiliaryBasis.chosen(cell, "weigend").auxbasis)
    if not (fft and holds(cell.mesh, cell, 1e-6)):
        exact = RangeSeparatedJKBuilder(cell, mf.kpts)
        yield mf.copy().set(with_df=df.AFTDF(cell, mf.kpts), rsjk=exact)


@contextmanager
def _understood(path: str | Path) -> Iterator[None]:
    try:
        yield
    except QuadsingError:
        raise
    except OSError as error:
        raise StorageError(
            f"Cannot read {path} as an HDF5 checkpoint ({error}). Check the path, and that the "
            "file was copied whole."
        ) from None
    except (KeyError, TypeError, ValueError, IndexError, AttributeError, RecursionError) as error:
        raise InputError(
            f"{path} is not the checkpoint of a periodic SCF ({error!r}). Set mf.chkfile before "
            "running a pyscf.pbc.scf.KRHF, and pass that file."
        ) from None


def _lattice(saved: Mapping[str, Any]) -> Any:
    vectors = saved["a"]
    if isinstance(vectors, str):
        vectors = [float(word) for word in re.findall(r"[^\s,;]+", vectors)]
    unscaled = gto.Cell(a=np.reshape(_numbers(vectors), (3, 3)))
    unscaled.unit = saved.get("unit", unscaled.unit)
    return unscaled.lattice_vectors()


def _by_element(tables: Mapping[str, Any] | None) -> dict[str, Any]:
    return {_name(symbol): _numbers(table) for symbol, table in (tables or {}).items()}


def _name(symbol: str) -> str:
    if not re.fullmatch(r"[A-Za-z][\w@:^-]{0,19}", symbol):
        raise ValueError(f"{symbol!r:.40} is no element")
    return symbol


def _numbers(value: Any) -> Any:
    """Nested lists of numbers, as they are. Text is refused: PySCF would evaluate it."""
    if isinstance(value, list):
        return [_numbers(item) for item in value]
    if value is not None and not (isinstance(value, int | float) and np.isfinite(value)):
        raise ValueError(f"{value!r:.40} is no number")
    return value
