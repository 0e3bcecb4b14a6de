"""PySCF's integral library, in the form that compiled loops call it."""

import ctypes
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from chem.adapter.shells import Shell
from quadsing.arrays import Array, Integers, Reals
from quadsing.errors import require

gto = require("pyscf.gto", "pyscf")

# int f(out, dims, shls, atm, natm, bas, nbas, env, opt, cache)
_POINTER, _INT = ctypes.c_void_p, ctypes.c_int
_SIGNATURE = ctypes.CFUNCTYPE(_INT, *[_POINTER] * 4, _INT, _POINTER, _INT, *[_POINTER] * 3)
_NAMES = {2: "int2c2e", 3: "int3c2e", 4: "int2e"}


class Tables(NamedTuple):
    """libcint's three arrays, and the number of functions in each shell."""

    atm: Array
    bas: Array
    env: Reals
    sizes: Integers


def integral(centers: int, cartesian: bool) -> Any:
    """The C function for one shell of integrals over that many centres."""
    return _SIGNATURE((_NAMES[centers] + ("_cart" if cartesian else "_sph"), gto.moleintor.libcgto))


def tables(slots: Sequence[Sequence[Shell]], omega: float, negligible: float) -> Tables:
    """A molecule with one movable atom for each slot, which carries that slot's shells.

    libcint skips products of primitives that are smaller than `negligible`.
    """
    atm = np.zeros((len(slots), gto.ATM_SLOTS), dtype=np.int32)
    atm[:, gto.PTR_COORD] = gto.PTR_ENV_START + 3 * np.arange(len(slots))
    env = [0.0] * (gto.PTR_ENV_START + 3 * len(slots))
    env[gto.PTR_RANGE_OMEGA] = -omega
    env[gto.PTR_EXPCUTOFF] = -np.log(negligible)
    bas = []
    for atom, shells in enumerate(slots):
        for shell in shells:
            length, start = len(shell.exponents), len(env)
            bas.append(
                [atom, shell.l, length, len(shell.coefficients), 0, start, start + length, 0]
            )
            env += [*shell.exponents, *(c for row in shell.coefficients for c in row)]
    sizes = np.array([shell.size for shells in slots for shell in shells])
    return Tables(atm, np.array(bas, dtype=np.int32), np.array(env), sizes)


def placed(molecule: Tables, positions: Reals) -> tuple[Tables, Any]:
    """A copy with the bra's atoms at `positions`, and what libcint can prepare for that bra."""
    env = molecule.env.copy()
    env[gto.PTR_ENV_START :][: positions.size] = positions.ravel()
    name = _NAMES[len(positions) + 1]
    return molecule._replace(env=env), gto.moleintor.make_cintopt(
        molecule.atm, molecule.bas, env, name
    )
