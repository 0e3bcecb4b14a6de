"""Finite-size error of k-point sums in crystals, as a client of `quadsing`."""

import lazy_loader

from quadsing.runtime.versions import LIBRARIES as _LIBRARIES

_LIBRARIES.append("pyscf")

# The exports are listed in __init__.pyi and load on first use, since PySCF is optional.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
