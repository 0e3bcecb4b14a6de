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


def companions(options: Options) -> tuple[Options, Options]:
    """The same method with both Madelung terms, and with the zeta correction as well."""
    return Options(options.method), Options(options.method, correction="zeta")


def predictable(options: Options) -> bool:
    """Whether the sum differs from the zeta-corrected one by ξ and the node q = 0 alone."""
    return not options.staggered and options.correction is None


def predicted_series(
    sweep: Sweep, options: Options, sizes: Sequence[int], gains: Mapping[int, float]
) -> list[tuple[float, float]]:
    """The pairs (p, c) of the error Σ c m^-p. `gains` is what zeta removes, on some meshes.

    The finest of those gives the constant of 1/Nk. A missing Madelung constant ξ ∝ 1/m adds the
    Taylor series of the energy in ξ.
    """
    d, powers = len(sweep.axes), system_powers(sweep.system, options, sweep.axes)
    terms = {d: max(gains) ** d * gains[max(gains)]}
    if powers[0] < d:
        m = max([size for size in sizes if 2 < size <= _RESPONSE_MESH], default=_RESPONSE_MESH)
        for power, c in enumerate(_response(sweep, options, m), 1):
            terms[power] = terms.get(power, 0.0) + c * m**power
    return [(power, terms[power]) for power in sorted(terms) if power in powers]


def _response(sweep: Sweep, options: Options, m: int) -> list[float]:
    """The a_n of E = E_both + Σ a_n λ^n to third order; λ is the share of ξ that is left out."""
    both = Options(options.method)
    if not options.declaration.degree:  # linear in ξ
        return [sweep.energy(options, m) - sweep.energy(both, m)]

    def short_of(share: float) -> float:
        places = {name: 1 - share * (1 - x) for name, x in asdict(options.treatment).items()}
        return sweep.energy(options, m, Correction(**places))

    energies = [short_of(-_STEP), sweep.energy(both, m), short_of(_STEP), sweep.energy(options, m)]
    return [*map(float, np.polynomial.polynomial.polyfit([-_STEP, 0, _STEP, 1], energies, 3)[1:])]
