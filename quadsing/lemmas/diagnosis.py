"""Why a measured rate is not the predicted one."""

import math
from collections.abc import Iterator

from quadsing.derivatives.order import measure_order
from quadsing.discovery.search import find_singularities
from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import aperiodic_axes, glance, seam_in_words
from quadsing.rates.record import Convergence


def faults(f: Integrand, record: Convergence) -> Iterator[str]:
    """What is wrong with the integrand's declaration, as far as it can be found."""
    # A function that is written for one cell may join itself in value, but not in slope.
    if axes := glance(f).seams or (aperiodic_axes(f) if record.verdict == "slower" else []):
        yield seam_in_words(axes)
    # Finite differences take thousands of values, so a costly function has to give cause.
    elif record.verdict != "sharp" and (f.traceable or record.excludes(record.predicted_rate)):
        yield from _wrong_declarations(f, search=record.verdict == "slower" and f.uses_jax)


def _wrong_declarations(f: Integrand, search: bool) -> Iterator[str]:
    for s in f.singularities:
        if not (measured := measure_order(f, s.at, s.on)).agrees:
            yield f"{measured} Correct the declared order."
    if not search or f.variables != 1 or f.dim > 3:
        return
    try:
        found = find_singularities(f)
    except InputError as error:
        yield str(error)
        return
    for s in found:
        if not any(
            math.dist(s.at, known.at) < 1e-5 or s.coincides(known) for known in f.singularities
        ):
            yield f"The function has an undeclared singularity of {s}. Declare it."
