"""A copy of a function in which `math` is NumPy, so that it can take whole arrays."""

import cmath
import math
from dataclasses import replace
from types import CellType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from scipy import special

from quadsing.integrands.signature import Call
from quadsing.integrands.state import is_library, names_in


def _complex(function: Any) -> Any:
    return lambda z: function(z + 0j)


_REAL = {name: getattr(np, name) for name in vars(math) if type(getattr(np, name, 0)) is np.ufunc}
_REAL |= {"erf": special.erf, "erfc": special.erfc, "gamma": special.gamma}
del _REAL["remainder"]  # It differs in sign.
_COMPLEX = {name: _complex(f) for name, f in _REAL.items() if name in vars(cmath)}
_COMPLEX |= {"phase": np.angle}
_TWINS: dict[int, Any] = {}
for _module, _table in (math, _REAL), (cmath, _COMPLEX):
    _TWINS[id(_module)] = SimpleNamespace(**vars(_module) | _table)
    _TWINS |= {id(getattr(_module, name)): twin for name, twin in _table.items()}


def with_numpy(call: Call) -> Call:
    """The original is left as it is. The caller must check the copy against it."""
    return replace(call, function=_twin(call.function, depth=4))


def _twin(item: Any, depth: int) -> Any:
    if not depth or not isinstance(item, FunctionType) or is_library(item):
        return _TWINS.get(id(item), item)
    scope = item.__globals__
    read = {
        name: _twin(scope[name], depth - 1) for name in names_in(item.__code__) if name in scope
    }
    cells = tuple(
        cell if cell == CellType() else CellType(_twin(cell.cell_contents, depth - 1))
        for cell in item.__closure__ or ()
    )
    twin = FunctionType(item.__code__, scope | read, item.__name__, item.__defaults__, cells)
    twin.__kwdefaults__ = item.__kwdefaults__
    return twin
