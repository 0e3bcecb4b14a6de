"""H2 under the four Madelung settings."""

from collections.abc import Sequence

import chem
from chem.methods.options import MADELUNG
from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure, Size, rows_of
from paper_figs.frame.checks import rate_check
from paper_figs.kinds.fits import plot_fit, plot_values
from paper_figs.kinds.rates import rate_figure
from quadsing.plots.style import panels

METHODS = ("ccd(1)", "ccd(2)", "ccd(3)", "ccd")


def energies(size: Size) -> Data:
    return on_meshes(range(2, 7 if size == "paper" else 5))


def on_meshes(sizes: Sequence[int]) -> Data:
    system = chem.preset("h2-z")
    cases = [(method, madelung) for method in METHODS for madelung in MADELUNG]
    # Mesh by mesh, so that each Hartree–Fock solution is built once.
    for m in sizes:
        for method, madelung in cases:
            chem.energy(system, method, (m, m, m), madelung)
    rows = []
    for method, madelung in cases:
        record = chem.convergence(system, method, sizes, madelung=madelung)
        rows += rows_of(record, method=method, madelung=madelung)
    return Data(rows, {"system": system.name, "basis": "gth-szv"})


def ladder_cases(size: Size) -> Data:
    data = energies(size)
    rows = [row | {"case": f"{row['method']} with {row['madelung']}"} for row in data.rows]
    return Data([row for row in rows if row["method"] != "ccd(1)"], data.parameters)


def check(data: Data) -> Checks:
    for madelung, rival in (("orbitals", 3), ("both", 1)):
        record = data.where(method="ccd(2)", madelung=madelung).convergence()
        yield rate_check(f"CCD(2) with {madelung}", record, rival)
    none, both = (data.where(method="ccd", madelung=name)["value"] for name in ("none", "both"))
    apart = abs(none - both).max()
    yield Check("CCD is the same with none and both", bool(apart < 1e-9), f"within {apart:.0e} Ha")


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 2)
    for ax, (method, group) in zip(axes, data.by("method").items(), strict=True):
        for n, (madelung, curve) in enumerate(group.by("madelung").items()):
            plot_values(ax, curve, n, madelung)
            if madelung in ("orbitals", "eri") and curve["predicted_rate"][0] == 1:
                plot_fit(ax, curve, 1, curve["m"][-3:].tolist(), zorder=3)
        ax.set(title=method.upper(), ylabel="correlation energy (Ha)")
    axes[1].legend(title="Madelung correction", ncols=2)
    return figure


fig_iv_1 = PaperFigure(
    "Fig. IV.1: CCD(n) and CCD for H2, with and without the two Madelung corrections",
    """CCD(n) converges as Nk^-1 only with both corrections. Converged CCD is the same with both
    and with none.""",
    energies,
    check,
    draw,
)
table_i_1 = rate_figure(
    "Table I.1: the rate of each Madelung setting, predicted beside measured on H2",
    """For n ≥ 2, CCD(n) converges as Nk^-1 with both corrections and as Nk^-1/3 otherwise.
    Converged CCD converges as Nk^-1 with both or none.""",
    "Meshes up to 6³ can tell Nk^-1 from Nk^-1/3, but are too small to pin a rate.",
    ladder_cases,
    "case",
    table=True,
)
