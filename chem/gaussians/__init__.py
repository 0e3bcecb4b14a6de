"""Gaussian bases of PySCF cells: their shells, symmetry, Bloch sums and integrals."""

from quadsing.errors import require

require("pyscf", extra="pyscf")
