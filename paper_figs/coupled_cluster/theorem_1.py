"""Whole energies of the model with ladder terms."""

from paper_figs.frame import Data, Size, rows_of
from paper_figs.kinds.rates import crystal_records, rate_figure
from paper_figs.kinds.terms import model


def compute(size: Size) -> Data:
    system, sizes, rows = model(), range(3, 6) if size == "paper" else range(2, 5), []
    for method in ("mp3", "ccd(2)", "ccd(3)", "ccd"):
        (record,) = crystal_records(system, method, sizes, ["none"]).values()
        rows += rows_of(record, method=method.upper())
    return Data(rows, {"system": system.fingerprint, "madelung": "none", "twist": "balanced"})


theorem_1 = rate_figure(
    "Theorem 1 and Corollaries 2 and 3: MP3, CCD(n) and CCD with exact orbital energies",
    "Without a correction to the ERIs, MP3, CCD(n) and converged CCD converge as Nk^-1/3.",
    """The paper proves this and measures single terms. Whole energies of its anisotropic model are
    measured here, on twisted meshes, against the limit of the zeta-corrected ones.""",
    compute,
    "method",
)
