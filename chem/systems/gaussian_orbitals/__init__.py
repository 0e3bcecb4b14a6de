"""Crystals in a Gaussian basis, through PySCF."""

from quadsing.errors import require

require("pyscf", extra="pyscf")
