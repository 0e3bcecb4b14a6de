"""Where cells come from: the papers' crystals, structure files and checkpoints."""

from quadsing.errors import require

require("pyscf", extra="pyscf")
