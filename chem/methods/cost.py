"""The memory and arithmetic that an energy needs, known before any orbital is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from chem.methods.mp2 import BLOCK
from chem.methods.options import Options
from chem.systems.bands import BandSystem
from chem.systems.base import System
from quadsing.contractions.iteration import HISTORY
from quadsing.lattices.axes import sampled_axes
from quadsing.lattices.mesh import Mesh
from quadsing.runtime.memory import require_mesh_fits

#: Typical counts: iterations to converge, and frequencies of the adiabatic connection.
_ITERATIONS, _FREQUENCIES = 15, 14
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
    require_mesh_fits(
        options.method, shape, lambda each: cost(system, options, each, time_reversal).memory
    )


def amplitude_updates(options: Options) -> int:
    return _ITERATIONS if options.method == "ccd" else (options.iterations or 2) - 1


def cost(
    system: System, options: Options, shape: Sequence[int], time_reversal: bool = True
) -> Cost:
    nk, pairs = float(math.prod(shape)), system.n_occ * system.n_vir
    bands, grid = system.n_occ + system.n_vir, 0.0
    # The rank of the factors: compressed pair densities, or a typical auxiliary basis.
    rank, word = 14.0 * bands, 16
    if isinstance(system, BandSystem):
        grid = math.prod(system.grid)
        rank, word = (8.0 * bands, 8) if system.inversion else (30.0 * bands, 16)
    channels, rows, multiply = nk + _directions(options, Mesh(shape)), nk * pairs, word**2 / 32
    memory = 16 * grid * (nk * bands * (1 + options.staggered) + 8 * rank)
    operations = multiply * nk * rank**2 * (grid + 4 * rows) / 2
    amplitudes = channels * rows**2
    if options.ladders:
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


def _directions(options: Options, mesh: Mesh) -> int:
    if options.correction != "zeta":
        return 0
    degree = options.declaration.degree
    return math.comb(degree + len(sampled_axes(mesh)) - 1, degree)
