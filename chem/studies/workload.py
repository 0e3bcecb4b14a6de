"""The work of one point, in units of this machine's speed at matrix products.

`chem.methods.cost` counts the matrix products. Gathers, FFTs and divisions are bound by memory
instead, and are charged as the number of such operations that take as long. Those weights are
empirical; `python -m benchmarks study_forecasts` holds them against real runs.
"""

import math
from typing import Any

from chem.methods.cost import amplitude_updates, cost, stored_share
from chem.methods.options import Options
from chem.systems.bands import BandSystem
from chem.systems.base import System
from quadsing.studies.study import Workload

# For each value of a band on the grid: to solve for it, and to compress its pair densities.
_SOLVE, _COMPRESS = 1e4, 1.5e4
# For each grid value of a pair density in the exchange operator of a fixed potential.
_FOCK = 4e3
# For each basis function, the one-electron integrals; and an SCF as a multiple of its fitting.
_CORE, _SCF = 1.6e10, 2.5
# For each amplitude: in a streamed energy sum, in setting up CCD, and in each of its iterations.
_SUM, _SETUP, _ITERATION = 1.2e3, 1e4, 2.5e3
# On usual meshes, so many transfers lie on symmetry planes that a larger group saves no more.
_MOST_SAVED = 8


def workload(system: System, options: Options, mesh: tuple[int, ...]) -> Workload:
    nk = float(math.prod(mesh))
    products = cost(system, options, mesh)
    orbital_memory, orbitals = _orbitals(system, mesh, options.staggered)
    if system.fitter and not options.ladders:
        return Workload(products.memory, orbitals, products.operations, 0.0)
    factors = _COMPRESS * _grid_values(system, nk)
    amplitudes = nk**3 * (system.n_occ * system.n_vir) ** 2
    memory = products.memory + orbital_memory
    if options.ladders:
        passes = (_SETUP + _ITERATION * amplitude_updates(options)) * (2 - system.inversion)
        amplitudes *= stored_share(system, mesh)
        return Workload(memory, orbitals, factors, products.operations + passes * amplitudes)
    if options.method == "rpa":
        # Only one of each set of equivalent transfers is computed.
        factors /= min(len(system.symmetries), _MOST_SAVED)
    streamed = options.method not in ("hf", "exchange", "rpa")
    sums = streamed * _SUM * amplitudes / len(system.symmetries)
    return Workload(memory, orbitals, factors + products.operations + sums, 0.0)


def _orbitals(system: Any, mesh: tuple[int, ...], staggered: bool) -> tuple[float, float]:
    """The bytes and operations of the mean field, or of the bands."""
    if system.fitter:
        return 0.0, _CORE * system.cell.nao
    if isinstance(system, BandSystem):
        nk = float(math.prod(mesh)) * (1 + staggered)
        operations = _SOLVE * _grid_values(system, nk)
        if solution := getattr(system, "solution", None):
            pairs = solution.mesh.size * solution.n_filled * solution.cell.nao
            operations += (
                _FOCK * nk / max(2, len(system.symmetries)) * pairs * math.prod(system.grid)
            )
        return 0.0, operations
    # Staggered meshes are halves of one SCF mesh that is twice as fine.
    shape = [m * (1 + (staggered and m > 1)) for m in mesh]
    memory, fitting = system.cost(shape)
    return memory, _CORE * system.cell.nao + _SCF * fitting


def _grid_values(system: System, nk: float) -> float:
    bands = system.n_occ + system.n_vir
    return nk * bands * math.prod(system.grid) if isinstance(system, BandSystem) else 0.0
