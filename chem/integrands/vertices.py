"""ERIs and amplitudes as functions of their momentum transfer q."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from chem.integrands import arguments
from chem.integrands.binding import interpolated
from chem.integrands.diagrams import KI, KJ, X1, Diagram
from chem.integrands.evaluation import BoundDiagram
from chem.integrands.second_iterate import second_iterate
from chem.methods.ccd.equation import t
from chem.systems.base import System
from quadsing.contractions.expressions import Tensor
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.lattices.axes import axis_numbers
from quadsing.lattices.mesh import Mesh


def eri(
    system: System,
    bands: Sequence[int] | None = None,
    k1: ArrayLike = (0, 0, 0),
    k2: ArrayLike = (0, 0, 0),
    *,
    axes: str = "xyz",
    tol: float | None = None,
) -> Integrand:
    """⟨n1 k1, n2 k2 | n3 k1+q, n4 k2−q⟩ (Xing and Lin, *Finite-size effects…*, Eq. 1).

    `bands` is (n1, n2, n3, n4), counted from 0; by default ⟨ij|ab⟩ for the bands next to the gap.
    The order at q = 0 is −2, −1 or 0, as n1 = n3 and n2 = n4 both hold, one does, or neither.
    The orbitals that move with q are in a gauge that is smooth if their bands are isolated.

    Derivatives, and more than a few hundred values, come from an interpolant in JAX, which is made
    when first needed. `tol` is the relative error that it may have, 1e-5 by default, and
    `f.accuracy` is the one that it has.
    """
    system = arguments.with_bands_anywhere(system)
    every = range(system.n_core + system.n_occ + system.n_vir)
    numbers = arguments.frontier(system) if bands is None else bands
    chosen = arguments.single_bands("PQRS", numbers, [every] * 4)
    diagram = Diagram.routed((Tensor(False, "PQRS"),), {"P": KI, "Q": KJ, "R": KI + X1})
    fixed = arguments.momenta(k1=k1, k2=k2, unused=(0, 0, 0))
    return interpolated(BoundDiagram.of(diagram, system, fixed, chosen, axis_numbers(axes)), tol)


def amplitude(
    system: System,
    bands: Sequence[int] | None = None,
    ki: ArrayLike = (0, 0, 0),
    kj: ArrayLike = (0, 0, 0),
    *,
    axes: str = "xyz",
    tol: float | None = None,
    method: str = "ccd(1)",
    mesh: int | Sequence[int] = 2,
) -> Integrand:
    """The exact CCD(1) amplitude t_ijab(ki, kj, ki + q), of order 0 at q = 0 (Eq. 3, Lemma 4).

    `bands` is (i, j, a, b), as for `term`, and `tol` is as for `eri`. With `method="ccd(2)"` it is
    the next iterate, whose inner integrals are Madelung-corrected sums over `mesh`. That is a NumPy
    function, and a value takes a second or more.
    """
    system = arguments.with_bands_anywhere(system)
    numbers = arguments.frontier(system) if bands is None else bands
    chosen = arguments.single_bands(
        "IJAB", numbers, [arguments.space_of(system, x) for x in "IJAB"]
    )
    diagram = Diagram.routed((t("IJ", "AB"),), {"I": KI, "J": KJ, "A": KI + X1})
    fixed = arguments.momenta(ki=ki, kj=kj, unused=(0, 0, 0))
    bound = BoundDiagram.of(diagram, system, fixed, chosen, axis_numbers(axes))
    if (n := arguments.iterations(method)) == 1:
        return interpolated(bound, tol)
    inner = Mesh((mesh,) * 3 if isinstance(mesh, int) else mesh)
    if n > 2 or inner.dim != 3 or len(bound.axes) != 3:
        raise InputError(
            f"The amplitude of {method} on the mesh {inner}, with axes={axes!r}, has no values "
            "between the nodes. Use ccd(2) with all three axes, or chem.term(amplitude=...)."
        )
    return second_iterate(bound, inner)


def orbital_exchange(system: System, band: int, k: ArrayLike = (0, 0, 0)) -> Integrand:
    """−Σ_i ⟨n k, i k+q | i k+q, n k⟩, whose mean over q is the exchange part of the energy ε_nk.

    Its order is −2 for an occupied band and 0 for a virtual one (Xing and Lin, *Inverse volume
    scaling*, Eq. 2 and Lemma 12).
    """
    system = arguments.with_bands_anywhere(system)
    filled = range(system.n_core + system.n_occ)
    bands = {"K": filled} | arguments.single_bands("P", [band], [range(filled.stop + system.n_vir)])
    diagram = Diagram((Tensor(False, "PKKP"),), {"P": KI, "K": KI + X1})
    fixed = np.tile(arguments.momenta(k=k), (3, 1))
    bound = BoundDiagram.of(diagram, system, fixed, bands, [0, 1, 2])
    return interpolated(replace(bound, scale=-1.0), None)
