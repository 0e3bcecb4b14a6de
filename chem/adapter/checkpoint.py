"""PySCF checkpoints, read as data. PySCF's own loader runs parts of the file as Python."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pyscf.lib import chkfile
from pyscf.pbc import gto, scf

from chem.adapter.cells import NAME, Cell, build_cell
from chem.adapter.grids import MAX_NODES
from chem.adapter.integrals.auxiliary import AuxiliaryBasis
from chem.adapter.integrals.fitted import FittedIntegrals
from chem.adapter.solution import Solution
from chem.adapter.verification import Integrals, by_fft, verified
from quadsing.errors import InputError, QuadsingError, StorageError

_SETTINGS = ("charge", "spin", "dimension", "cart", "precision", "ke_cutoff", "exp_to_discard")


def is_checkpoint(path: Path) -> bool:
    return bool(h5py.is_hdf5(path))


def read_solution(path: str | Path) -> tuple[Solution, Integrals]:
    """The solution in a checkpoint, and the integrals whose Fock equations it solves."""
    cell = read_cell(path)
    with _understood(path):
        saved = chkfile.load(str(path), "scf")
        mf = scf.KRHF(cell, saved["kpts"]) if "kpts" in saved else scf.RHF(cell, saved["kpt"])
        if np.ndim(saved["mo_occ"][0]) != ("kpts" in saved):
            raise InputError(f"{path} holds an open-shell mean field. Save a KRHF.")
        for name in ("e_tot", "mo_energy", "mo_coeff", "mo_occ"):
            setattr(mf, name, saved[name])
        solution = Solution.of(mf)
    return verified(solution, _candidates(mf, solution))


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
    if isinstance(name := saved.get("basis"), str) and NAME.fullmatch(name[1:-1]):
        cell.basis = name[1:-1]
    return cell


def _candidates(mf: Any, solution: Solution) -> Iterator[Integrals]:
    yield FittedIntegrals.built(solution.cell, AuxiliaryBasis.chosen(solution.cell), solution.mesh)
    if (exact := by_fft(mf, solution)).grid.size <= MAX_NODES:
        yield exact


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
