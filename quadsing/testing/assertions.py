"""`assert_rate`: a claimed rate as a test."""

import math
import warnings
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import QuadsingWarning
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas.study import at_rest, refine
from quadsing.rates.measurement import CLEAR, STEEP
from quadsing.rates.record import Convergence

#: error × m^rate may grow by this factor before the bound counts as broken with no verdict.
_VISIBLE = 30


def assert_rate(
    f: Integrand | Convergence,
    rate: float | None = None,
    sizes: Iterable[int] | None = None,
    sharp: bool | None = None,
    *,
    shift: ArrayLike = 0.0,
    strict: bool = False,
) -> Convergence:
    """Assert the rate of the punctured rule on an integrand, or of a record, and return the record.

    The meshes are refined until they decide, or a budget of nodes ends. A bound that is then
    still undecided fails if the errors visibly break it, and otherwise gives a warning.

    Args:
        rate: The claim; by default the rate that the singularities predict.
        sizes: The meshes to use, with no refinement.
        sharp: Whether the rate must be attained, and the data fine enough to show it. Otherwise
            it is a bound. By default a given rate is sharp, a predicted one a bound.
        shift: The meshes' shift, in steps.
        strict: Whether an undecided bound is a failure.
    """
    __tracebackhide__ = True
    if isinstance(f, Convergence):
        record = f if rate is None else replace(f, predicted_rate=rate)
    else:
        record = refine(f, rate, shift=shift, sizes=sizes)
    sharp = rate is not None if sharp is None else sharp
    if record.verdict == "slower" or (sharp and record.verdict != "sharp"):
        raise AssertionError(record)
    if record.verdict == "unresolved" and not at_rest(record):
        if (growth := _growth(record)) > _VISIBLE:
            raise AssertionError(f"The errors outgrow the bound {growth:.3g} times.\n{record}")
        if strict:
            raise AssertionError(record)
        advice = "With strict=True this is a failure."
        message = f"Cannot tell whether the rate holds. {record.explanation} {advice}"
        warnings.warn(message, QuadsingWarning, stacklevel=2)
    return record


def _growth(record: Convergence) -> float:
    """The constant that the bound needs on the finer half of the meshes, over the coarser half."""
    values = np.array(record.values)
    errors = abs(np.diff(values) if record.exact is None else values - record.exact)
    rate = STEEP if math.isinf(record.predicted_rate) else record.predicted_rate
    powers = (np.array(record.sizes[: len(errors)]) / record.sizes[-1]) ** rate
    floor, half = CLEAR * record.noise_level + record.exact_error, len(errors) // 2
    if not half:
        return 0.0
    return float(
        ((errors - floor) * powers)[half:].max() / ((errors + floor) * powers)[:half].max()
    )
