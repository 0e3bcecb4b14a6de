"""A convergence record in words and as a table."""

import math
from fractions import Fraction

from quadsing.arrays import Array
from quadsing.display import Table, tagged
from quadsing.rates.measurement import CLEAR
from quadsing.rates.verdict import Evidence


def rate_in_words(rate: float, dim: int | None = None) -> str:
    """A predicted rate as a power of m, and with `dim` as a power of Nk = m^dim too."""
    if not math.isfinite(rate):
        return "none" if math.isnan(rate) else "super-algebraic"
    if dim is None:
        return f"m^{-rate + 0.0:.3g}"
    power = Fraction(-rate / dim).limit_denominator(6)
    shown = power if math.isclose(power, -rate / dim) else f"{-rate / dim:.3g}"
    return f"{rate_in_words(rate)} (Nk^{shown})"


def measured_in_words(record: Evidence) -> str:
    """The measured rate with its uncertainty."""
    rate, low, high, _ = record.measurement
    if not math.isfinite(rate):
        return rate_in_words(rate)
    if record.rate_error < 0.1:
        return f"{rate:.2f} ± {math.ceil(100 * record.rate_error) / 100:.2f}"
    return f"{rate:.2f} ({low:.2f} to {high:.2f})"


def explanation(record: Evidence) -> str:
    predicted, doubt = rate_in_words(record.predicted_rate, record.dim), record.measurement.doubt
    if record.verdict == "sharp":
        return _joined(f"The error decays as predicted: {predicted}.", doubt, _constant(record))
    if record.verdict == "slower" and record.exact is not None and abs(record.rate) < 0.05:
        return f"The error does not decay, where {predicted} is predicted. Check the exact value."
    if record.verdict != "unresolved":
        claim = f"The error decays {record.verdict} than the predicted {predicted}."
        return _joined(claim, doubt, _range(record))
    return _joined(doubt, _range(record), _remedy(record))


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _constant(record: Evidence) -> str:
    if not record.series or not record.constant:
        return ""
    measured, predicted = record.constant, record.series[0][1]
    # A predicted constant has about three digits.
    agrees = abs(measured.value - predicted) <= measured.error + 0.01 * abs(predicted)
    link = "and" if agrees else "but"
    if abs(predicted.imag) < 1e-9 * abs(predicted):  # A real formula may be written with exp(i x).
        predicted = predicted.real
    return f"Its constant is {measured.interval}, {link} {predicted:.4g} is predicted."


def _range(record: Evidence) -> str:
    low, high = record.admitted
    if math.isnan(record.rate):
        return "The data exclude no rate."
    if math.isinf(high):
        return f"The data admit any rate above {low:.2f}, and exclude lower ones."
    return f"The data admit rates from {low:.2f} to {high:.2f}, and exclude all others."


def _remedy(record: Evidence) -> str:
    if not record.steady:
        return "To settle it, choose meshes that all lie alike relative to the singularities."
    spread = max(abs(value - record.values[-1]) for value in record.values[-3:])
    if len(record.sizes) > 2 and spread <= CLEAR * record.noise_level:
        return "To see a rate, use coarser meshes."
    if math.isnan(record.predicted_rate) and not math.isnan(record.rate):
        return "There is no prediction to compare with."
    finest = record.sizes[-1]
    finer = sorted({max(finest + k, round(finest * (1 + k / 2))) for k in (1, 2)})
    known = " Knowing the limit would help too." * (record.exact is None and len(record.sizes) > 2)
    return f"To settle it, add finer meshes such as m = {finer[0]} and {finer[1]}.{known}"


def headline(record: Evidence, label: str = "") -> str:
    predicted = rate_in_words(record.predicted_rate, record.dim)
    return (
        f"{label or record.label or 'Convergence'}: {record.verdict}. "
        f"Measured rate: {measured_in_words(record)}; predicted: {predicted}."
    )


def _cells(record: Evidence, errors: Array) -> list[tuple[str, ...]]:
    """The table's header and rows."""
    columns = [
        ["m", *map(str, record.sizes)],
        ["Nk", *(str(m**record.dim) for m in record.sizes)],
        ["value", *(f"{value:.13g}" for value in record.values)],
        [
            "value − limit" if record.exact is None else "error",
            *map("{:.3e}".format, errors),
        ],
    ]
    if record.predicted_errors is not None:
        columns.append(["predicted", *map("{:.3e}".format, record.predicted_errors)])
    return list(zip(*columns, strict=True))


def as_text(record: Evidence, errors: Array) -> str:
    cells = _cells(record, errors)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
    return "\n".join([headline(record), *lines, explanation(record), *record.notes])


def as_html(record: Evidence, errors: Array) -> str:
    header, *rows = _cells(record, errors)
    below = tagged("p", explanation(record), *record.notes)
    return f"<p>{tagged('b', headline(record))}</p>{Table(header, rows).html()}{below}"
