"""How the amplitude map makes and spreads errors, entry by entry.

Xing and Lin, *Finite-size effects in periodic coupled cluster*, Lemma 7, and *Inverse volume
scaling*, Lemmas 10 and 13. Amplitudes here have the papers' normalisation.
"""

import numpy as np

from chem.methods.ccd.solver import AmplitudeMap
from chem.methods.driver import reference_for
from chem.methods.options import Options
from chem.systems.base import System
from quadsing.arrays import Array, Reals
from quadsing.lattices.mesh import ROUNDING, Mesh


def lipschitz_constant(system: System, m: int) -> float:
    """The C in ‖𝓕(T) − 𝓕(S)‖∞ = C (1 + ‖T‖∞ + ‖S‖∞) ‖T − S‖∞, without Madelung's term.

    T is the MP2 amplitude. T − S has one modulus and the phases of T, so that the sums add up.
    """
    update = _map(system, m, "orbitals")
    change, gain = _response(update, np.ones(m**3))
    size = m**3 * abs(update.first()).max()
    return float(gain.max() / (1 + 2 * size + change))


def profile_gain(system: System, m: int) -> float:
    """The corrected map's gain on an error of the form 1 / (|q|² Nk), Nk^(-1/3) at q = 0."""
    profile = error_profile(Mesh((m, m, m)).points, m)
    return float(_response(_map(system, m, "both"), profile)[1].max())


def error_profile(q: Reals, m: int) -> Reals:
    """Like 1 / |q|², but periodic; and m² at q = 0."""
    squares = (np.sin(np.pi * q) ** 2).sum(axis=-1) / np.pi**2
    return np.asarray(1 / np.where(squares < ROUNDING, m**-2.0, squares))


def iteration_errors(system: System, m: int) -> dict[str, Reals]:
    """For `orbitals` and `both`: the error of the CCD(2) amplitude at q ≠ 0, as [q, entry].

    The zeta-corrected amplitude on the same mesh stands in for the exact one.
    """

    def second(madelung: str, correction: str | None = None) -> Array:
        update = _map(system, m, madelung, correction)
        return m**3 * update(update.first())[1 : m**3].reshape(m**3 - 1, -1)

    exact = second("both", "zeta")
    return {madelung: abs(second(madelung) - exact) for madelung in ("orbitals", "both")}


def _map(system: System, m: int, madelung: str, correction: str | None = None) -> AmplitudeMap:
    options = Options("ccd(2)", madelung, correction=correction)
    return AmplitudeMap(reference_for(system, options, m))


def _response(update: AmplitudeMap, profile: Reals) -> tuple[float, Reals]:
    """The size of a small change with this profile in q, and its entrywise gain."""
    amplitude = update.first()
    sizes = 1e-3 * abs(amplitude).max() * (profile / profile.max())[:, None, None]
    image = update(amplitude + sizes * np.sign(amplitude)) - update(amplitude)
    return float(len(profile) * sizes.max()), abs(image) / sizes
