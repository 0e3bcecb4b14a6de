"""Table I.1: the rate of each Madelung setting, predicted beside measured on H2."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from paper_figs.frame.checks import Check, rate_check, rival_of
from paper_figs.frame.data import Data, Size
from paper_figs.frame.drawing import draw_table
from paper_figs.inverse_volume._hydrogen import energies
from quadsing.display import Table
from quadsing.rates.wording import measured_in_words, rate_in_words

CLAIM = """For n ≥ 2, CCD(n) converges as Nk^-1 with both corrections and as Nk^-1/3 otherwise.
Converged CCD converges as Nk^-1 with both or none."""
DIFFERENCES = "Meshes up to 6³ can tell Nk^-1 from Nk^-1/3, but are too small to pin a rate."


def compute(size: Size) -> Data:
    data = energies(size)
    return Data([row for row in data.rows if row["method"] != "ccd(1)"], data.parameters)


def check(data: Data) -> Iterator[Check]:
    for method, group in data.by("method").items():
        for madelung, curve in group.by("madelung").items():
            record = curve.convergence()
            yield rate_check(f"{method} with {madelung}", record, rival_of(record.predicted_rate))


def draw(data: Data) -> Figure:
    rows = []
    for method, group in data.by("method").items():
        for madelung, curve in group.by("madelung").items():
            record = curve.convergence()
            predicted = rate_in_words(record.predicted_rate, 3)
            rows.append([method.upper(), madelung, predicted, measured_in_words(record)])
    return draw_table(Table(["method", "correction", "predicted", "measured rate in m"], rows))
