"""`convergence`: one method over a series of meshes."""

from collections.abc import Sequence

from chem.limits.rates import predicted_rate, system_powers
from chem.methods.driver import checked_meshes, energy
from chem.methods.options import Options
from chem.systems.base import System, require_system
from quadsing.lattices.axes import axis_numbers, shape_along
from quadsing.rates.record import Convergence, mesh_sizes
from quadsing.runtime.executors import Executor
from quadsing.runtime.progress import track


def convergence(
    system: System,
    method: str,
    sizes: Sequence[int],
    axes: str = "xyz",
    madelung: str = "both",
    staggered: bool = False,
    correction: str | None = None,
    *,
    exact: float | None = None,
    executor: Executor | None = None,
) -> Convergence:
    """Energies with m points along each of `axes`, for each m in `sizes`, and their rate.

    The other arguments are those of `energy`; `exact` is the limit, if it is known.
    """
    require_system(system)
    options, sampled = Options(method, madelung, staggered, correction), axis_numbers(axes)
    system_powers(system, options, sampled)  # refuses a sum that has no limit
    sizes = sorted(mesh_sizes(sizes))
    meshes = [shape_along(sampled, m) for m in sizes]
    for shape in meshes:
        checked_meshes(system, options, shape)
    values = [
        energy(system, method, shape, madelung, staggered, correction, executor=executor).value
        for shape in track(meshes, f"{options.method} on {system.name}")
    ]
    return record(system, options, sampled, sizes, values, exact)


def record(
    system: System,
    options: Options,
    axes: list[int],
    sizes: Sequence[int],
    values: Sequence[float],
    exact: float | None = None,
) -> Convergence:
    """The record of energies that are already known."""
    powers = system_powers(system, options, axes)
    return Convergence.from_values(
        sizes,
        values,
        predicted_rate(powers),
        exact,
        dim=len(axes),
        powers=powers or None,
        label=f"{system.name}: {options}",
        noise=system.noise * max(map(abs, values)),
    )
