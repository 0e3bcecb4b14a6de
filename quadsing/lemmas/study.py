"""The convergence of the punctured rule on an integrand."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arrays import Reals
from quadsing.errors import QuadsingWarning
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.probes import missed_limit, typical_size
from quadsing.lattices.mesh import Mesh
from quadsing.lemmas.classification import classify
from quadsing.lemmas.diagnosis import faults
from quadsing.lemmas.meshes import anchor, cubic_meshes, finer_meshes, suitable_meshes
from quadsing.rates.estimate import Estimate
from quadsing.rates.measurement import CLEAR, STEEP
from quadsing.rates.record import Convergence
from quadsing.rules.punctured import trapezoid
from quadsing.rules.series import error_series
from quadsing.rules.singular_nodes import lie_alike, on_every_variable, steps_off_mesh
from quadsing.runtime.progress import track

_UNCONFIRMED = "No singularity is declared, but these values do not show that there is none."
_BY_CHANCE = "The finest meshes agree only by chance: a shifted mesh gives another value."


def convergence(
    f: Integrand,
    sizes: Iterable[int] | None = None,
    exact: complex | Estimate | None = None,
    shift: ArrayLike = 0.0,
    predicted_rate: float | None = None,
) -> Convergence:
    """Apply the rule on meshes of m points an axis, and compare its rate with the prediction.

    The record holds the predicted error series, and its notes name the lemma. A fault in the
    integrand's declaration, such as a wrong order, is noted and warned of.

    Args:
        sizes: The values of m; by default about six that suit the singularities, on meshes
            that pass through the strongest one.
        exact: The integral, if it is known and the integrand does not carry it. The error of an
            `Estimate` widens the measured rate, and the values must extrapolate to it.
        shift: The meshes' shift, in steps.
        predicted_rate: A claim to test in place of the library's prediction.
    """
    require_integrand(f)
    meshes = suitable_meshes(f, shift) if sizes is None else cubic_meshes(f, sizes, shift)
    origin = anchor(f) if sizes is None else np.zeros(f.d)
    return diagnosed(f, study(f, meshes, exact, predicted_rate), origin, shift)


def diagnosed(f: Integrand, record: Convergence, origin: Reals, shift: ArrayLike) -> Convergence:
    """Add faults or else the error series to a record, whose meshes are shifted from `origin`."""
    if f.has_own_rule:  # Its single values may be costly, or known only on meshes.
        return record
    problems = tuple(faults(f, record))
    for problem in problems:
        warnings.warn(problem, QuadsingWarning, stacklevel=3)
    if problems or not f.traceable or not f.singularities:
        return replace(record, notes=record.notes + problems)
    return _with_series(record, f.shifted(-origin) if origin.any() else f, shift)


def study(
    f: Integrand,
    meshes: Sequence[Mesh],
    exact: complex | Estimate | None = None,
    predicted_rate: float | None = None,
) -> Convergence:
    """The record of the rule on meshes from coarse to fine, with no search for faults."""
    values = [trapezoid(f, mesh) for mesh in track(meshes, "Meshes")]
    return _record(f, meshes, values, exact, predicted_rate)


def refine(
    f: Integrand,
    rate: float | None = None,
    *,
    shift: ArrayLike = 0.0,
    sizes: Iterable[int] | None = None,
    exact: complex | Estimate | None = None,
) -> Convergence:
    """Add meshes until the verdict on a rate is decided or the budget ends. Given `sizes` stay."""
    require_integrand(f)
    if sizes is not None:
        return study(f, cubic_meshes(f, sizes, shift), exact, rate)
    meshes = suitable_meshes(f, shift)
    record = study(f, meshes, exact, rate)
    finer = finer_meshes(f, record.sizes[-1], shift)
    while finer:
        # A smooth peak looks like a low power until a mesh resolves it.
        disguised = record.verdict == "slower" and math.isinf(record.predicted_rate)
        if (record.verdict != "unresolved" and not disguised) or at_rest(record):
            break
        # Several meshes a round, since each further look at the data is a chance to err.
        count = 1 + sum(mesh.size < 8 * meshes[-1].size for mesh in finer)
        meshes, values = meshes + finer[:count], [trapezoid(f, mesh) for mesh in finer[:count]]
        record, finer = _record(f, meshes, [*record.values, *values], exact, rate), finer[count:]
    return record


def at_rest(record: Convergence) -> bool:
    """Whether the finest meshes agree to rounding, so that finer ones would show nothing."""
    end = record.values[-1] if record.exact is None else record.exact
    quiet = [abs(value - end) <= CLEAR * record.noise_level for value in record.values[-3:]]
    return record.steady and sum(quiet) == 3


def _record(
    f: Integrand,
    meshes: Sequence[Mesh],
    values: Sequence[complex],
    exact: complex | Estimate | None,
    predicted_rate: float | None,
) -> Convergence:
    as_sampled, notes = _as_sampled(f, meshes[-1])
    theory = classify(as_sampled, meshes[-1])
    # A missed value at a node adds its power to those of the singularity.
    powers = sorted({*theory.powers, *classify(f).powers}) if notes else theory.powers
    record = Convergence.from_values(
        [mesh.shape[0] for mesh in meshes],
        values,
        theory.rate if predicted_rate is None else predicted_rate,
        f.exact if exact is None else exact,
        f.d,
        powers,
        f.name,
        noise=0.0 if f.has_own_rule else 4 * math.ulp(1.0) * typical_size(f),
        notes=[*notes, str(theory)],
        steady=_is_steady(as_sampled, meshes),
    )
    return record if f.singularities else _smoothness_checked(record, f, meshes[-1])


def _smoothness_checked(record: Convergence, f: Integrand, finest: Mesh) -> Convergence:
    """A function with no declared singularity is only said to be smooth. Its values must show it.

    At a step they can agree by chance, so a mesh that shares no node with them has to agree too.
    """
    if (math.isinf(record.rate) or at_rest(record)) and not f.has_own_rule:
        other = Mesh((finest.shape[0] + 1,) * f.d, np.sqrt(2) ** np.arange(1, 2 * f.d, 2) % 1)
        sizes, values = np.array(record.sizes[-3:]), np.array(record.values[-3:])
        spread = 3 * max(abs(values - values[-1]) * (sizes / sizes[-1]) ** STEEP)
        if abs(trapezoid(f, other) - record.values[-1]) > spread + CLEAR * record.noise_level:
            return replace(record, steady=False, notes=(_BY_CHANCE,))
    return record if math.isinf(record.rate) else replace(record, notes=(_UNCONFIRMED,))


def _with_series(record: Convergence, f: Integrand, shift: ArrayLike) -> Convergence:
    """Add the predicted error, constants included, where the singularities have an expansion."""
    series = error_series(f, record.sizes, shift)
    if series and series[0][0] > classify(f).rate + 1e-9:
        cancelled = (
            f"On these meshes the leading constant cancels, which leaves m^-{series[0][0]:g}."
        )
        record = replace(record, notes=(*record.notes, cancelled))
    return replace(record, series=series)


def _as_sampled(f: Integrand, mesh: Mesh) -> tuple[Integrand, list[str]]:
    """A node that misses the function's finite value there acts as a singularity of order 0."""
    singularities, notes = list(f.singularities), []
    for index, s in enumerate(singularities):
        limit = None if s.on or steps_off_mesh(s, mesh).any() else missed_limit(f, s)
        if limit is not None:
            singularities[index] = replace(s, order=0.0, logarithm=False)
            notes.append(
                f"The function tends to {limit:.4g} {s.place}, but that node takes {s.value:g}. "
                f'Declare the true value, or "keep", for the rate {f.d + s.order:g}.'
            )
    return replace(f, singularities=singularities) if notes else f, notes


def _is_steady(f: Integrand, meshes: Sequence[Mesh]) -> bool:
    """Whether all meshes lie alike relative to the singularities that rule the error."""
    strongest = min((s.order for s in f.singularities), default=0.0)
    ruling = [s for s in f.singularities if s.order < strongest + 1]
    return lie_alike(ruling, [on_every_variable(mesh, f.d, f.dim // f.d) for mesh in meshes])
