"""Corollary 2: converged CCD, and the contraction that its proof assumes."""

import numpy as np

from chem.methods.ccd.solver import AmplitudeMap
from chem.methods.driver import reference_for
from chem.methods.options import Options
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size, rows_of, stage
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.rates import apart, crystal_records, plot_errors
from paper_figs.kinds.terms import model
from quadsing.plots.style import panels

CLAIM = """With the Madelung correction, converged CCD errs as Nk^-1. As the proof assumes, each
iteration shrinks the amplitude's change, in the mean norm, by a factor below 1 on every mesh."""
DIFFERENCES = """The paper has no figure for this. It is measured on the model; the energies are on
twisted meshes. The factor is that along the iterates from 0, not over a whole domain."""

_ITERATIONS = 7


def compute(size: Size) -> Data:
    system, sizes = model(), [3, 4, 5] if size == "paper" else [2, 3, 4]
    rows = rows_of(crystal_records(system, "ccd", sizes, ["both"])["both"], energy="ccd")
    for m in sizes:
        key = {"contraction": system.fingerprint, "m": m}
        rows += stage(key, lambda m=m: _factors(m))  # type: ignore[misc]
    return Data(rows, {"system": system.fingerprint, "twist": "balanced"})


def _factors(m: int) -> list[Row]:
    """‖T_n − T_n−1‖₁ / ‖T_n−1 − T_n−2‖₁, the L of the paper's Eq. C1."""
    update = AmplitudeMap(reference_for(model(), Options("ccd"), m))
    latest = update.first()
    changes = [abs(latest).mean()]
    for _ in range(_ITERATIONS - 1):
        earlier, latest = latest, update(latest)
        changes.append(abs(latest - earlier).mean())
    factors = np.divide(changes[1:], changes[:-1]).tolist()
    return [{"mesh": m, "n": n, "factor": x} for n, x in enumerate(factors, start=2)]


def check(data: Data) -> Checks:
    yield rate_check("Corollary 2", data.where(energy="ccd").convergence())
    for m, rows in data.by("mesh").items():
        largest = rows["factor"].max()
        yield Check(f"The iteration contracts on {m}³", bool(largest < 1), f"L ≤ {largest:.3f}")


def draw(data: Data) -> Figure:
    figure, (left, right) = panels(1, 2)
    plot_errors(
        left, {"measured": data.where(energy="ccd").convergence()}, "Converged CCD", " (Ha)"
    )
    for n, (m, rows) in enumerate(data.by("mesh").items()):
        right.plot(rows["n"], rows["factor"], label=f"{m}³", **apart(n))
    top = 1.6 * max(row.get("factor", 0) for row in data.rows)
    right.set(title="Contraction", xlabel="iteration $n$", ylabel="factor $L$", ylim=(0, top))
    right.legend()
    return figure
