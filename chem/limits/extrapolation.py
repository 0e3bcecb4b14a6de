"""`limit`: the thermodynamic limit from small meshes, with an error bar."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from chem.limits.rates import system_powers
from chem.limits.sums import named_sums, total
from chem.limits.sweep import Sweep
from chem.methods.driver import energy
from chem.methods.options import Options
from chem.methods.result import Energy
from chem.systems.base import System, require_system
from quadsing.arguments import whole_number
from quadsing.errors import InputError
from quadsing.lattices.axes import axis_numbers, sampled_axes, shape_along
from quadsing.lattices.mesh import Mesh
from quadsing.rates.estimate import Estimate, Limit
from quadsing.rates.extrapolation import extrapolate
from quadsing.rates.fits import (
    blended_limit,
    geometric_limit,
    leading_power_limit,
    power_and_exponential_limit,
)
from quadsing.runtime.executors import Executor
from quadsing.runtime.progress import track

#: So many of the finest meshes make the plain fit.
_MESHES = 3
#: The multiple of a correction that stands for an error which cannot be extrapolated.
_SAFETY = 3.0
#: The least error of order 1/Nk that is assumed, as a share of energy / Nk.
_LEAST = 0.05


def limit(
    system: System,
    method: str | Sequence[str],
    max_size: int = 6,
    axes: str = "xyz",
    madelung: str = "both",
    *,
    executor: Executor | None = None,
) -> Any:
    """The energy per cell of the infinite crystal, from at most `max_size` points along `axes`.

    The zeta correction removes the error of order 1/Nk, a twist of the mesh cancels the leading
    exponential error, and the leading power that remains is extrapolated. If the energies do not
    follow it yet, the error is wide, `converged` is false and `message` says why. A system from
    `from_pyscf` has one mesh only, and always gets such an error.

    One method gives an `Estimate`, and "hf+rpa" that of the total energy. A list of methods shares
    each mesh's work, and gives a dictionary of them; if `hf` is one, it has the totals as well.
    """
    require_system(system)
    max_size = whole_number("max_size", max_size, "size of a mesh", least=2)
    sums, sampled = named_sums(method), axis_numbers(axes)
    if system.scf_shape is not None:
        sampled = sampled_axes(Mesh(system.scf_shape))
    chosen = {name: Options(name, madelung) for terms in sums.values() for name in terms}
    for name, options in chosen.items():
        if system_powers(system, options, sampled)[0] == len(sampled):
            chosen[name] = Options(name, "both", correction="zeta")
    if system.scf_shape is None and max_size > 2:
        found = _from_series(Sweep(system, sampled, "balanced", executor), chosen, max_size)
    else:
        shape = system.scf_shape or shape_along(sampled, max_size)
        twist = 0.0 if system.scf_shape else Sweep(system, sampled, "balanced").shift
        on_mesh = partial(energy, system, mesh=shape, twist=twist, executor=executor)
        found = {name: _from_one_mesh(options, shape, on_mesh) for name, options in chosen.items()}
    limits = {name: total([found[term] for term in terms]) for name, terms in sums.items()}
    return limits.popitem()[1] if isinstance(method, str) else limits


def _from_series(sweep: Sweep, chosen: Mapping[str, Options], largest: int) -> dict[str, Estimate]:
    for options in chosen.values():
        sweep.meshes(options, largest)
    sizes = range(max(2, largest - _most_meshes(sweep.system) + 1), largest + 1)
    values: dict[str, dict[int, float]] = {name: {} for name in chosen}
    # Mesh by mesh, so that each mean field is built once.
    for m in track(sizes, f"{', '.join(chosen)} on {sweep.system.name}"):
        for name, options in chosen.items():
            values[name][m] = sweep.energy(options, m)
    return {name: limit_from(sweep, options, values[name]) for name, options in chosen.items()}


def limit_from(sweep: Sweep, options: Options, energies: Mapping[int, float]) -> Estimate:
    """The limit of the energies on two meshes or more, by size."""
    sizes = sorted(energies)[-_MESHES:]
    values, powers = [energies[m] for m in sizes], system_powers(sweep.system, options, sweep.axes)
    noise = sweep.system.noise_in(values[-1])
    if not powers:
        return geometric_limit(values, noise)
    if options.correction is None:
        return extrapolate(sizes, values, powers, noise)
    # What zeta leaves of 1/Nk in a self-consistent field is so small that the next power rivals it.
    rivalled = powers[0] == len(sweep.axes) and len(sizes) == 3 and sizes[0] > 2
    if rivalled and (blend := blended_limit(sizes, values, powers[:2], noise)):
        return blend
    plain = leading_power_limit(sizes, values, powers[0], noise)
    four = sorted(energies)[-_most_meshes(sweep.system) :]
    if len(four) == 4 and four[-1] - four[0] == 3:
        sharper = power_and_exponential_limit(four, [energies[m] for m in four], powers[0], noise)
        if sharper is not None and sharper.error < plain.error:
            return sharper
    return plain


def _most_meshes(system: System) -> int:
    """With interpolated integrals, one more may sharpen the fit."""
    return _MESHES + bool(system.fitter)


def _from_one_mesh(
    options: Options, shape: tuple[int, ...], on_mesh: Callable[..., Energy]
) -> Estimate:
    if options.correction is None:
        raise InputError(
            f"One mesh says nothing of the error that madelung={options.madelung!r} leaves. "
            "Use madelung='both'."
        )
    corrected, plain = (
        on_mesh(options.method, correction=name).value for name in (options.correction, None)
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
