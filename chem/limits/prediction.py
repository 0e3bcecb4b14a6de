"""The leading terms of an energy's error, constants included. None is fitted to that error."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from chem.corrections.madelung import Correction
from chem.limits.rates import system_powers
from chem.limits.sweep import Sweep
from chem.methods.options import Options

#: The derivatives in ξ are taken on at most this mesh. They are then right to a few per cent.
_RESPONSE_MESH = 4
#: The share of ξ that is the step of those derivatives.
_STEP = 0.1


def zeta_corrected(options: Options) -> Options:
    return Options(options.method, "both", correction="zeta")


def predictable(options: Options) -> bool:
    """Whether the sum differs from the zeta-corrected one by ξ and the node q = 0 alone."""
    return not options.staggered and options.correction is None


def predicted_series(
    sweep: Sweep, options: Options, sizes: Sequence[int], corrected: Mapping[int, float]
) -> list[tuple[float, float]]:
    """The pairs (p, c) of the error Σ c m^-p, given some zeta-corrected energies.

    The constant of 1/Nk is the zeta correction on the finest of their meshes. A missing Madelung
    constant ξ ∝ 1/m adds the Taylor series of the energy in ξ.
    """
    d, finest, powers = len(sweep.axes), max(corrected), system_powers(sweep.system, options, sweep.axes)
    both = Options(options.method)
    terms = {d: finest**d * (sweep.energy(both, finest) - corrected[finest])}
    if powers[0] < d:
        m = max([size for size in sizes if size <= _RESPONSE_MESH], default=_RESPONSE_MESH)
        for power, c in enumerate(_response(sweep, options, m), 1):
            terms[power] = terms.get(power, 0.0) + c * m**power
    return [(power, terms[power]) for power in sorted(terms) if power in powers]


def _response(sweep: Sweep, options: Options, m: int) -> list[float]:
    """The a_n of E = E_both + Σ a_n λ^n to third order, if the share λ of the missing ξ is left out."""
    both = Options(options.method)
    if options.method == "exchange":  # linear in ξ
        return [sweep.energy(options, m) - sweep.energy(both, m)]

    def short_of(share: float) -> float:
        places = {name: 1 - share * (1 - x) for name, x in asdict(options.treatment).items()}
        return sweep.energy(options, m, Correction(**places))

    energies = [short_of(-_STEP), sweep.energy(both, m), short_of(_STEP), sweep.energy(options, m)]
    return np.polynomial.polynomial.polyfit([-_STEP, 0, _STEP, 1], energies, 3)[1:].tolist()
