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

#: The logarithm of a jumping constant's envelope scatters by about 0.8. This is three times that.
_VISIBLE = 2.4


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
        if _outgrows(record):
            raise AssertionError(f"The errors visibly outgrow the bound.\n{record}")
        if strict:
            raise AssertionError(record)
        advice = "With strict=True this is a failure."
        message = f"Cannot tell whether the rate holds. {record.explanation} {advice}"
        warnings.warn(message, QuadsingWarning, stacklevel=2)
    return record


def _outgrows(record: Convergence) -> bool:
    """Whether envelope × m^rate rises with m by more than a jumping constant could make it."""
    values = np.array(record.values)
    errors = abs(np.diff(values) if record.exact is None else values - record.exact)
    envelope = np.maximum.accumulate(errors[::-1])[::-1]
    envelope = envelope[envelope > CLEAR * record.noise_level + record.exact_error]
    if len(envelope) < 2:
        return False
    log_m = np.log(record.sizes[: len(envelope)])
    rate = STEEP if math.isinf(record.predicted_rate) else record.predicted_rate
    trend = (log_m - log_m.mean()) / np.linalg.norm(log_m - log_m.mean())
    return bool(trend @ (np.log(envelope) + rate * log_m) > _VISIBLE)
