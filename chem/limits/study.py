"""`convergence`: one method over a series of meshes."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from chem.limits.extrapolation import limit_from
from chem.limits.prediction import companions, predictable, predicted_series
from chem.limits.rates import predicted_rate, system_powers
from chem.limits.sweep import Sweep
from chem.methods.options import Options
from chem.systems.base import System, require_system
from quadsing.lattices.axes import axis_numbers
from quadsing.rates.estimate import Estimate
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
    twist: ArrayLike = 0.0,
    exact: float | Estimate | None = None,
    executor: Executor | None = None,
) -> Convergence:
    """Energies with m points along each of `axes`, for each m in `sizes`, and their rate.

    Unless it is staggered or has a `correction`, the record holds the predicted error as `series`.
    That takes a few more energies, below the finest mesh.

    Args:
        twist: a shift of the k-points, in steps: a number for the sampled axes, three numbers, or
            "balanced" for that of `limit`. A quarter step cancels most of a cube's smooth error.
        exact: the limit, perhaps with an error, as `limit` gives it. The record checks it against
            these energies. The zeta-corrected energies are then computed on the same meshes, and
            their distance from it bounds the smooth error.

    The other arguments are those of `energy`.
    """
    require_system(system)
    options = Options(method, madelung, staggered, correction)
    sweep, sizes = Sweep(system, axis_numbers(axes), twist, executor), sorted(mesh_sizes(sizes))
    record(sweep, options, {options: {1: 0.0}}, exact)  # refuses a divergent sum or a bad `exact`
    jobs = [(m, options) for m in sizes]
    if predictable(options):
        beside = sizes if exact is not None else [m for m in sizes[-2:-1] if m > 2]
        both, zeta = companions(options)
        jobs += [(m, zeta) for m in beside] + [(m, both) for m in beside[-1:]]
    for m, each in jobs:
        sweep.meshes(each, m)
    energies: dict[Options, dict[int, float]] = defaultdict(dict)
    # Mesh by mesh, so that each mean field is built once.
    for m, each in track(sorted(jobs, key=lambda job: job[0]), f"{method} on {system.name}"):
        energies[each][m] = sweep.energy(each, m)
    return record(sweep, options, energies, exact)


def record(
    sweep: Sweep,
    options: Options,
    energies: Mapping[Options, Mapping[int, float]],
    exact: float | Estimate | None = None,
) -> Convergence:
    """The record of `energies[options]`, by size. Those of its `companions` predict its error."""
    system, values = sweep.system, energies[options]
    sizes, powers = sorted(values), system_powers(system, options, sweep.axes)
    both, corrected = (energies.get(each, {}) for each in companions(options))
    gains = {m: both[m] - corrected[m] for m in both if m in corrected}
    smooth, series = None, []
    if gains and predictable(options):
        series = predicted_series(sweep, options, sizes, gains)
        if exact is not None and set(sizes) <= set(corrected):
            smooth = [abs(corrected[m] - complex(exact)) for m in sizes]
    found = Convergence.from_values(
        sizes,
        [values[m] for m in sizes],
        predicted_rate(powers),
        exact,
        dim=len(sweep.axes),
        powers=powers or None,
        label=f"{system.name}: {options}" + ", twisted" * any(sweep.shift),
        noise=system.noise_in(max(map(abs, values.values()))),
        series=series,
        smooth=smooth,
    )
    if smooth and len(corrected) > 1 and found.verdict in ("slower", "faster"):
        return _unless_misled(found, limit_from(sweep, companions(options)[1], corrected))
    return found


def _unless_misled(found: Convergence, own: Estimate) -> Convergence:
    """Theory is not blamed for a reference that the corrected energies contradict."""
    apart = abs(own.value - (found.exact or 0.0))
    if apart <= own.error + found.exact_error:
        return found
    note = f"The corrected energies tend to {own.interval}, so the reference's error is widened."
    return replace(found, exact_error=apart + own.error, notes=(*found.notes, note))
