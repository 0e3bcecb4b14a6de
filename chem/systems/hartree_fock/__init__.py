"""Systems made from a Hartree–Fock solution in PySCF."""

from quadsing.errors import require

require("pyscf", extra="pyscf")
