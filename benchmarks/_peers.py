"""PySCF's mean fields and correlation methods, as the peers of ours."""

import numpy as np
from pyscf.pbc import scf
from pyscf.pbc.cc.kccsd_rhf import RCCSD

from chem.systems.sources.crystals import crystal


def mean_field(name: str, m: int) -> scf.khf.KRHF:
    cell = crystal(name, "gth-szv")
    cell.mesh = cell.cutoff_to_mesh(100)  # The papers' cutoff, for PySCF's bands by FFT.
    mf = scf.KRHF(cell, cell.make_kpts((m, m, m))).density_fit()
    mf.run(conv_tol=1e-10, verbose=0)
    return mf


class Doubles(RCCSD):
    """KRCCSD with the singles held at zero. It still does their work."""

    def update_amps(self, t1, t2, eris):
        singles, doubles = super().update_amps(t1, t2, eris)
        return np.zeros_like(singles), doubles
