"""`limit`: the thermodynamic limit from small meshes, with an error bar."""

import math

import numpy as np

from chem.limits.rates import system_powers
from chem.methods.driver import checked_meshes, energy
from chem.methods.options import Options
from chem.systems.base import System, require_system
from quadsing.arguments import whole_number
from quadsing.errors import InputError
from quadsing.lattices.axes import axis_numbers, sampled_axes, shape_along
from quadsing.lattices.mesh import Mesh
from quadsing.lattices.twists import balanced_shift
from quadsing.rates.estimate import Estimate, Limit
from quadsing.rates.extrapolation import extrapolate
from quadsing.rates.fits import geometric_limit, leading_power_limit
from quadsing.runtime.executors import Executor
from quadsing.runtime.progress import track

#: So many of the finest meshes are used.
_MESHES = 3
#: The multiple of a correction that stands for an error which cannot be extrapolated.
_SAFETY = 3.0
#: The least error of order 1/Nk that is assumed, as a share of energy / Nk.
_LEAST = 0.05


def limit(
    system: System,
    method: str,
    max_size: int = 6,
    axes: str = "xyz",
    madelung: str = "both",
    *,
    executor: Executor | None = None,
) -> Estimate:
    """The energy per cell of the infinite crystal, from at most `max_size` points along `axes`.

    The zeta correction removes the error of order 1/Nk, a twist of the mesh cancels the leading
    exponential error, and the leading power that remains is extrapolated. If the energies do not
    follow it yet, the error is wide, `converged` is false and `message` says why. A system from
    `from_pyscf` has one mesh only, and always gets such an error.
    """
    require_system(system)
    max_size = whole_number("max_size", max_size, "size of a mesh", least=2)
    sampled, twist = axis_numbers(axes), np.zeros(3)
    if system.scf_shape is None:
        twist[sampled] = balanced_shift(system.lattice[sampled])
        smallest = max(2, max_size - _MESHES + 1)
        shapes = [shape_along(sampled, m) for m in range(smallest, max_size + 1)]
    else:
        sampled, shapes = sampled_axes(Mesh(system.scf_shape)), [system.scf_shape]
    options = Options(method, madelung)
    if system_powers(system, options, sampled)[0] == len(sampled):
        options = Options(method, "both", correction="zeta")
    checked_meshes(system, options, shapes[-1], twist)

    def value(shape: tuple[int, ...], correction: str | None = options.correction) -> float:
        settings = options.madelung, False, correction
        return energy(system, method, shape, *settings, twist=twist, executor=executor).value

    if len(shapes) == 1:
        return _from_one_mesh(options, shapes[0], value(shapes[0]), value(shapes[0], None))
    values = [value(shape) for shape in track(shapes, f"{options.method} on {system.name}")]
    powers, noise = system_powers(system, options, sampled), system.noise * abs(values[-1])
    if not powers:
        return geometric_limit(values, noise)
    sizes = [max(shape) for shape in shapes]
    if options.correction is None:
        return extrapolate(sizes, values, powers, noise)
    return leading_power_limit(sizes, values, powers[0], noise)


def _from_one_mesh(
    options: Options, shape: tuple[int, ...], corrected: float, plain: float
) -> Estimate:
    if options.correction is None:
        raise InputError(
            f"One mesh says nothing of the error that madelung={options.madelung!r} leaves. "
            "Use madelung='both'."
        )
    # Symmetry can make the correction vanish, but not the error.
    error = _SAFETY * max(abs(corrected - plain), _LEAST * abs(corrected) / math.prod(shape))
    axes = "".join("xyz"[axis] for axis in sampled_axes(Mesh(shape)))
    doubt = (
        f"The single mesh {Mesh(shape)} cannot show whether the energy is asymptotic, so the error "
        f"of this limit along {axes} is a multiple of the correction itself. For a sharper one, "
        f"use chem.self_consistent(cell) or chem.fixed_potential(mf), with axes={axes!r} and "
        "max_size of 4 or more."
    )
    return Limit(corrected, error, 1, False, doubt)
