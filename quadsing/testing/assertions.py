"""`assert_rate`: a claimed rate as a test."""

from collections.abc import Iterable
from dataclasses import replace

from quadsing.integrands.integrand import Integrand
from quadsing.lemmas.meshes import cubic_meshes, suitable_meshes
from quadsing.lemmas.study import study
from quadsing.rates.record import Convergence


def assert_rate(
    f: Integrand | Convergence,
    rate: float | None = None,
    sizes: Iterable[int] | None = None,
    sharp: bool | None = None,
) -> Convergence:
    """Assert the rate of the punctured rule on an integrand, or of a record, and return the record.

    Args:
        rate: The claim; by default the rate that the singularities predict.
        sharp: Whether the rate must be attained, and the data fine enough to show it. Otherwise
            only a slower decay fails. By default a given rate is sharp, a predicted one a bound.
    """
    __tracebackhide__ = True
    if isinstance(f, Convergence):
        record = f if rate is None else replace(f, predicted_rate=rate)
    else:
        meshes = suitable_meshes(f) if sizes is None else cubic_meshes(f, sizes)
        record = study(f, meshes, predicted_rate=rate)
    sharp = rate is not None if sharp is None else sharp
    if record.verdict == "slower" or (sharp and record.verdict != "sharp"):
        raise AssertionError(record)
    return record
