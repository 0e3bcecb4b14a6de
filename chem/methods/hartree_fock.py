"""The total Hartree–Fock energy: the exchange energy, and as its direct part all the rest."""

from dataclasses import replace

from chem.corrections.madelung import Correction
from chem.methods.exchange import exchange_energy
from chem.methods.reference import Calculation
from chem.methods.result import Parts
from chem.systems.mean_field import MeanField
from quadsing.errors import InputError


def hartree_fock_energy(job: Calculation) -> Parts:
    """The functional of the occupied orbitals on the mesh, with the correction in its exchange.

    It is stationary, so orbitals that are off by 1/Nk leave an error of 1/Nk² only.
    """
    system = job.system.solved(job.holes, job.particles)
    if not isinstance(system, MeanField) or system.fitter:
        return Parts(system.hartree_energy(job.holes), exchange_energy(job).exchange)
    if system.punctured_exchange:
        plain = exchange_energy(replace(job, correction=Correction(0, 0, 0)))
        return Parts(system.total_energy - plain.exchange, exchange_energy(job).exchange)
    if job.correction.kernel(system, job.holes.transfers_to(job.holes)):
        raise InputError(
            f"With exxdiv={system.solution.exxdiv!r} the Hartree–Fock energy has no term q = 0 for "
            "the zeta correction to mend. Converge with exxdiv='ewald', or use "
            "chem.self_consistent(cell)."
        )
    exchange = exchange_energy(job).exchange
    return Parts(system.total_energy - exchange, exchange)
