"""The most that the linear terms of the amplitude map can change one entry.

That is Σ |ERI| × |change of the amplitude| / |denominator|, as in the proofs of Lemma 7 of Xing and
Lin, *Finite-size effects…*, and of Lemma 13 of their *Inverse volume scaling*. It costs Nk ERIs,
where the map costs Nk⁴, so it reaches meshes on which a bound can be told from slow growth.
"""

import itertools
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from chem.integrands import arguments
from chem.integrands.diagrams import Diagram, diagrams
from chem.integrands.evaluation import BoundDiagram
from chem.methods.ccd.equation import right_side
from chem.methods.stability import error_profile
from chem.systems.base import System
from quadsing.errors import InputError
from quadsing.lattices.madelung import madelung
from quadsing.lattices.mesh import ROUNDING, Mesh, wrap


class Gains(NamedTuple):
    """For changes of one modulus; and, with Madelung's term, for those of `error_profile`."""

    uniform: float
    profiled: float


def row_sums(system: System, m: int, k: ArrayLike, q: ArrayLike) -> Gains:
    """At k_i = k_j = k and k_a = k + q on m³ points, for the bands next to the gap.

    k must be its own opposite. Time reversal then makes each term under 𝒫 as large as its image.
    """
    system, mesh = arguments.with_bands_anywhere(system), Mesh((m, m, m))
    fixed = arguments.momenta(ki=k, kj=k, ka=np.add(k, q))
    if abs(wrap(2 * fixed[0])).max() > ROUNDING or None in map(mesh.locate, fixed):
        raise InputError(f"k = {k!r} must equal −k, and k and q = {q!r} must be nodes of {mesh}.")
    outer = dict(zip("IJAB", arguments.frontier(system), strict=True))
    own, total = error_profile(np.asarray(q), m), np.zeros(2)
    for factors, coefficient in right_side(quadratic=False).expand().items():
        if len(factors) == 1:
            continue
        diagram = diagrams()[" ".join(map(str, factors))]
        eri, amplitude = sorted(factors, key=lambda factor: factor.unknown)
        transfer = diagram.transfer(amplitude)
        weights = error_profile(transfer[0] * mesh.points + transfer[2:] @ fixed, m) / own
        spaces = [[outer[x]] if x in outer else arguments.space_of(system, x) for x in eri.indices]
        for chosen in itertools.product(*spaces):
            bands = {x: range(n, n + 1) for x, n in zip(eri.indices, chosen, strict=True)}
            alone = Diagram((eri,), {x: diagram.momenta[x] for x in eri.indices})
            sizes = abs(BoundDiagram.of(alone, system, fixed, bands, [0, 1, 2]).at(mesh.points))
            total += 2 * abs(coefficient) * np.array([sizes.mean(), (sizes * weights).mean()])
    total[1] += 2 * abs(madelung(system.lattice, mesh.shape))
    energies = system.bands(fixed)[0]
    return Gains(*(total / (2 * (energies[2, outer["A"]] - energies[0, outer["I"]]))).tolist())
