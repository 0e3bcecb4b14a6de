"""Systems from a cell, with either kind of potential."""

from chem.systems.base import System
from quadsing.errors import choose
from quadsing.lattices.mesh import Mesh

from .cells import Cell
from .fixed import FixedPotential
from .grid_integrals import GridIntegrals
from .hartree_fock import converge, self_consistent

#: The mesh of the SCF behind a fixed potential, as in the staggered-mesh papers.
_REFERENCE_MESH = Mesh((3, 3, 3))


def system_of_cell(cell: Cell, potential: str) -> System:
    """Hartree–Fock on each mesh (`scf`), or bands from one `vcut_sph` SCF by FFT (`fixed`)."""
    if choose("potential", potential, ["scf", "fixed"]) == "scf":
        return self_consistent(cell)
    # The papers cut their plane waves off at 100 Hartree.
    limit = cell.cutoff_to_mesh(100).tolist()
    integrals = GridIntegrals(cell, _REFERENCE_MESH, limit, truncated=True)
    return FixedPotential(converge(integrals), integrals)
