"""The Nk⁻¹ error that the Madelung constant leaves in a Hartree–Fock operator."""

from dataclasses import replace

import numpy as np

from chem.corrections.kernel import zeta_kernel
from chem.orbitals import Orbitals
from chem.systems.base import System


def corrected_orbitals(
    system: System, occupied: Orbitals, virtual: Orbitals
) -> tuple[Orbitals, Orbitals]:
    """Diagonalise the Fock operator once more, with its exchange sum zeta-corrected.

    The density is not reconverged. Its response leaves a smaller error of order Nk⁻¹.
    """
    mesh = occupied.mesh
    energies = np.hstack([occupied.energies, virtual.energies])
    bands = Orbitals(mesh, energies, np.concatenate([occupied.states, virtual.states], axis=1))
    filled = system.occupied(mesh, core=True)
    fock = energies[:, :, None] * np.eye(bands.count, dtype=complex)
    for momenta, weights in zeta_kernel(system, mesh).groups.values():
        overlaps = system.densities((bands, filled), momenta)
        fock -= np.einsum("kpjn,n,krjn->kpr", overlaps, weights, overlaps.conj()) / mesh.size
    energies, rotation = np.linalg.eigh(fock)
    states = rotation.swapaxes(1, 2) @ bands.states
    n = occupied.count
    return (
        replace(occupied, energies=energies[:, :n], states=states[:, :n]),
        replace(virtual, energies=energies[:, n:], states=states[:, n:]),
    )
