"""The powers of 1/m in an energy's finite-size error. docs/finite-size.md derives them."""

import math

import numpy as np

from chem.corrections.kernel import DEGREE
from chem.methods.options import Options
from chem.systems.base import System
from quadsing.errors import InputError
from quadsing.lattices.axes import shape_along
from quadsing.lattices.mesh import Mesh


def error_powers(
    options: Options,
    dim: int = 3,
    punctured_exchange: bool = True,
    isotropic: bool = False,
    zeta_in_scf: bool = False,
) -> tuple[int, ...]:
    """The first powers of the error on meshes of `dim` axes; none if it is super-algebraic.

    `punctured_exchange` is for Hartree–Fock solved on each mesh, as opposed to exact orbitals.
    `isotropic` says that symmetry makes the dielectric response the same along all sampled axes.
    `zeta_in_scf` says that the zeta correction, if there is one, is self-consistent.
    """
    if _keeps_madelung_error(options, punctured_exchange):
        if dim < 3:
            raise InputError(
                f"With madelung={options.madelung!r}, {options.method} has no limit on "
                f"quasi-{dim}D meshes: its terms of order −2 diverge there. Use madelung='both'."
            )
        if not options.declaration.degree:
            return (1, 3, 5, 7)
        # ξ enters MP3 linearly. Anywhere else its square appears too.
        return (1, 3, 4, 5) if options.method == "mp3" and not punctured_exchange else (1, 2, 3, 4)
    powers = set(_quadrature_powers(options, dim, isotropic))
    zeta = options.correction == "zeta"
    if punctured_exchange and not (zeta and zeta_in_scf):
        # The orbitals are off by 1/Nk, and the Hartree–Fock energy is stationary in them.
        powers |= {2 * dim} if options.method == "hf" else {dim, dim + 2}
    elif punctured_exchange and options.method != "hf":
        powers |= {dim + DEGREE}
    return tuple(sorted(powers))


def predicted_rate(powers: tuple[int, ...]) -> float:
    return powers[0] if powers else math.inf


def system_powers(system: System, options: Options, axes: list[int]) -> tuple[int, ...]:
    isotropic, inside = _isotropic(system, axes), system.fitter is not None
    return error_powers(options, len(axes), system.punctured_exchange, isotropic, inside)


def _keeps_madelung_error(options: Options, punctured_exchange: bool) -> bool:
    """Table I.1 of Xing and Lin, *Inverse volume scaling*."""
    missing = options.missing_shifts(punctured_exchange)
    # In converged CCD the errors of the orbitals and of the ladders cancel.
    return missing == 1 if options.method == "ccd" else missing > 0


def _quadrature_powers(options: Options, d: int, isotropic: bool) -> tuple[int, ...]:
    zeta = options.correction == "zeta"
    if options.ladders:
        if zeta:
            return (d + 2, d + 3, d + 4) if d > 1 else (DEGREE + 1, DEGREE + 3)
        return (d, d + 1, d + 2, d + 3)
    if not options.declaration.degree and zeta:
        return (d + DEGREE, d + DEGREE + 2)
    # A jump at q = 0 that is the same from all sides is removable.
    node_mended = options.staggered or options.correction == "head-wing"
    if d == 1:
        return () if zeta or node_mended else (1, 2) if options.declaration.degree else (1,)
    first = d + 2 if zeta or (node_mended and isotropic) else d
    powers = {first, first + 2, first + 4}
    if options.method not in ("hf", "exchange", "os-mp2", "rpa"):
        # The exchange part is singular in two transfers, whose errors multiply.
        powers.add(2 * first)
    return tuple(powers)


def _isotropic(system: System, axes: list[int]) -> bool:
    """Whether the metric is the only quadratic form on these axes that has the symmetry."""
    mesh = Mesh(shape_along(axes, 5))
    blocks = [s[np.ix_(axes, axes)] for s in system.symmetries_of(mesh)]
    forms = np.mean([(np.trace(s) ** 2 + np.trace(s @ s)) / 2 for s in blocks])
    return bool(round(forms) == 1)
