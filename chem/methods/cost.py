"""The memory and arithmetic that an energy needs, known before any orbital is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from chem.methods.mp2 import BLOCK, mp2_energy
from chem.methods.options import Options
from chem.orbitals import INTERPOLATE
from chem.systems.bands import BandSystem
from chem.systems.base import System
from quadsing.contractions.iteration import HISTORY
from quadsing.fitting.crossed import BLOCK as CROSSED_BLOCK
from quadsing.fitting.fit import BATCH
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.memory import require_mesh_fits

#: Typical counts: iterations to converge, and frequencies of the adiabatic connection.
_ITERATIONS, _FREQUENCIES = 15, 14
#: The exponentials of a resolvent, and what needs amplitudes even with interpolated integrals.
_TIMES, _BY_AMPLITUDES = 13, {"rpa-sosex", "structure-factor"}
#: Arrays of the amplitude's size that CCD holds: ERI blocks, index tables and intermediates.
_CCD_ARRAYS = 20


@dataclass(frozen=True)
class Cost:
    """Peak bytes, and real floating-point operations, of the steps after the mean field."""

    memory: float
    operations: float


def require_room(
    system: System, options: Options, shape: Sequence[int], time_reversal: bool
) -> None:
    def need(each: Sequence[int]) -> float:
        return cost(system, options, each, time_reversal).memory

    cheaper = hasattr(system, "cell") and not system.fitter and _is_convolved(options)
    require_mesh_fits(options.method, shape, need, INTERPOLATE * cheaper)


def amplitude_updates(options: Options) -> int:
    return _ITERATIONS if options.method == "ccd" else (options.iterations or 2) - 1


def cost(
    system: System, options: Options, shape: Sequence[int], time_reversal: bool = True
) -> Cost:
    nk, pairs = float(math.prod(shape)), system.n_occ * system.n_vir
    bands, grid = system.n_occ + system.n_vir, 0.0
    # The rank of the factors: compressed pair densities, or a typical auxiliary basis.
    rank, word = 14.0 * bands, 16
    if system.fitter:
        rank = system.fitter.expected_points
    elif isinstance(system, BandSystem):
        grid = math.prod(system.grid)
        rank, word = (8.0 * bands, 8) if system.inversion else (30.0 * bands, 16)
    channels, rows, multiply = nk + _directions(options, Mesh(shape)), nk * pairs, word**2 / 32
    memory = 16 * grid * (nk * bands * (1 + options.staggered) + 8 * rank)
    operations = multiply * nk * rank**2 * (grid + 4 * rows) / 2
    amplitudes = channels * rows**2
    if system.fitter:
        memory, operations = system.fitter.cost([m * (1 + options.staggered) for m in shape])
    if system.fitter and _is_convolved(options):
        rings = options.declaration.degree > 0
        memory += rings * min(8 * _TIMES * nk * rank**2, BATCH)
        operations += rings * nk * rank**2 * (700 * _TIMES + 50 * rank)
        if options.declaration.energy is mp2_energy:
            memory += 2 * min(8 * nk * rows * rank, CROSSED_BLOCK) + 64 * rows * (rank + pairs)
            operations += amplitudes * (rank + 200)
    elif options.ladders:
        stored = stored_share(system, shape) if time_reversal else 1.0
        amplitudes, ladders = (
            stored * amplitudes,
            stored * nk**3 * (system.n_occ**4 + system.n_vir**4),
        )
        arrays = _CCD_ARRAYS + 2 * HISTORY * (options.method == "ccd")
        memory += word * (arrays * amplitudes + 3 * ladders + nk**2 * bands**2 * rank / 2)
        products = 4 * rows + nk * (2 * system.n_occ**2 + system.n_vir**2)
        operations += multiply * amplitudes * (amplitude_updates(options) * products + 5 * rank)
    elif options.method == "rpa" and options.correction != "structure-factor":
        operations += 8 * _FREQUENCIES * channels * rows * rank**2
    elif options.declaration.degree:
        rings = options.method.startswith("rpa")
        memory += word * channels * rows * rank * (1 + rings)
        memory += 8 * word * max(amplitudes / nk, min(amplitudes, BLOCK))
        operations += multiply * amplitudes * rank * (1 + rings * (1 + 1.5 * _ITERATIONS))
    return Cost(memory, operations)


def stored_share(system: System, shape: Sequence[int]) -> float:
    """The share of CCD's channels that time reversal leaves, if the ERIs are complex."""
    own_opposites = math.prod(2 - m % 2 for m in shape)
    return 1.0 if system.inversion else (1 + own_opposites / math.prod(shape)) / 2


def _is_convolved(options: Options) -> bool:
    return not (options.ladders or {options.method, options.correction} & _BY_AMPLITUDES)


def _directions(options: Options, mesh: Mesh) -> int:
    if options.correction != "zeta":
        return 0
    degree = options.declaration.degree
    return math.comb(degree + len(sampled_axes(mesh)) - 1, degree)
