"""All of PySCF: cells, their integrals, and Hartree–Fock solutions. No other package imports it.

What the rest may use is listed in __init__.pyi. It loads on first use, since PySCF is optional.
"""

from typing import Any

import lazy_loader

from quadsing.errors import require

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name in __all__:
        require("pyscf", extra="pyscf")
    return _load(name)
