"""A convergence record in words and as a table."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

from quadsing.display import Table, tagged

if TYPE_CHECKING:
    from quadsing.rates.record import Convergence


def rate_in_words(rate: float, dim: int | None = None) -> str:
    """A predicted rate as a power of m, and with `dim` as a power of Nk = m^dim too."""
    if not math.isfinite(rate):
        return "none" if math.isnan(rate) else "super-algebraic"
    if dim is None:
        return f"m^{-rate + 0.0:.3g}"
    power = Fraction(-rate / dim).limit_denominator(6)
    shown = power if math.isclose(power, -rate / dim) else f"{-rate / dim:.3g}"
    return f"{rate_in_words(rate)} (Nk^{shown})"


def measured_in_words(record: "Convergence") -> str:
    """The measured rate with its uncertainty."""
    rate, low, high, _ = record.measurement
    if not math.isfinite(rate):
        return rate_in_words(rate)
    if math.isclose(rate - low, high - rate):
        return f"{rate:.2f} ± {math.ceil(100 * (high - rate)) / 100:.2f}"
    return f"{rate:.2f} ({low:.2f} to {high:.2f})"


def explanation(record: "Convergence") -> str:
    predicted = rate_in_words(record.predicted_rate, record.dim)
    if record.verdict == "sharp":
        return f"The error decays as predicted: {predicted}."
    if record.verdict == "slower" and record.exact is not None and abs(record.rate) < 0.05:
        return f"The error does not decay, where {predicted} is predicted. Check the exact value."
    if record.verdict != "unresolved":
        return f"The error decays {record.verdict} than the predicted {predicted}. {_range(record)}"
    return " ".join(filter(None, [record.measurement.doubt, _range(record), _remedy(record)]))


def _range(record: "Convergence") -> str:
    low, high = record.admitted
    if math.isnan(record.rate):
        return "The data exclude no rate."
    if math.isinf(high):
        return f"The data admit any rate above {low:.2f}, and exclude lower ones."
    return f"The data admit rates from {low:.2f} to {high:.2f}, and exclude all others."


def _remedy(record: "Convergence") -> str:
    if not record.steady:
        return "To settle it, choose meshes that all lie alike relative to the singularities."
    spread = max(abs(value - record.values[-1]) for value in record.values)
    if len(record.sizes) > 2 and spread <= 100 * record.noise_level:
        return "To see a rate, use coarser meshes."
    if math.isnan(record.predicted_rate) and not math.isnan(record.rate):
        return "There is no prediction to compare with."
    finest = record.sizes[-1]
    finer = sorted({max(finest + k, round(finest * (1 + k / 2))) for k in (1, 2)})
    known = " Knowing the limit would help too." * (record.exact is None and len(record.sizes) > 2)
    return f"To settle it, add finer meshes such as m = {finer[0]} and {finer[1]}.{known}"


def _headline(record: "Convergence") -> str:
    predicted = rate_in_words(record.predicted_rate, record.dim)
    return (
        f"{record.label or 'Convergence'}: {record.verdict}. "
        f"Measured rate: {measured_in_words(record)}; predicted: {predicted}."
    )


def _cells(record: "Convergence") -> list[tuple[str, ...]]:
    """The table's header and rows."""
    columns = [
        ["m", *map(str, record.sizes)],
        ["Nk", *(str(m**record.dim) for m in record.sizes)],
        ["value", *(f"{value:.13g}" for value in record.values)],
        [
            "value − limit" if record.exact is None else "error",
            *map("{:.3e}".format, record.errors),
        ],
    ]
    if record.predicted_errors is not None:
        columns.append(["predicted", *map("{:.3e}".format, record.predicted_errors)])
    return list(zip(*columns, strict=True))


def as_text(record: "Convergence") -> str:
    cells = _cells(record)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.rjust, row, widths)) for row in cells]
    return "\n".join([_headline(record), *lines, record.explanation, *record.notes])


def as_html(record: "Convergence") -> str:
    header, *rows = _cells(record)
    below = tagged("p", record.explanation, *record.notes)
    return f"<p>{tagged('b', _headline(record))}</p>{Table(header, rows).html()}{below}"
