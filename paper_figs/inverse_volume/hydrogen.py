"""H2 under the four Madelung settings."""

import chem
from chem.methods.options import MADELUNG
from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure, Size, rows_of
from paper_figs.kinds.fits import plot_fit, plot_values
from paper_figs.kinds.rates import crystal_records, rate_checks, rate_figure
from quadsing.plots.style import panels

METHODS = ("ccd(1)", "ccd(2)", "ccd(3)", "ccd")
TWISTED = """The meshes are twisted by a quarter step and end at 5³. Errors are taken from the limit
of the zeta-corrected energies."""


def energies(size: Size) -> Data:
    system, sizes = chem.preset("h2"), (3, 4, 5) if size == "paper" else (2, 3, 4)
    rows = [
        row
        for method in METHODS
        for name, record in crystal_records(system, method, sizes, MADELUNG).items()
        for row in rows_of(record, method=method, madelung=name, case=f"{method} with {name}")
    ]
    return Data(rows, {"system": system.name, "basis": "gth-szv", "twist": 0.25})


def ladder_cases(size: Size) -> Data:
    data = energies(size)
    return Data([row for row in data.rows if row["method"] != "ccd(1)"], data.parameters)


def check(data: Data) -> Checks:
    for method in ("ccd(2)", "ccd(3)"):
        yield from rate_checks(data.where(method=method), "case")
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
        ax.axhline(group["exact"][0], color="0.45", linewidth=0.8, label="limit")
        ax.set(title=method.upper(), ylabel="correlation energy (Ha)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


fig_iv_1 = PaperFigure(
    "Fig. IV.1: CCD(n) and CCD for H2, with and without the two Madelung corrections",
    """CCD(n) converges as Nk^-1 only with both corrections. Converged CCD is the same with both
    and with none.""",
    energies,
    check,
    draw,
    TWISTED,
)
table_i_1 = rate_figure(
    "Table I.1: the rate of each Madelung setting, predicted beside measured on H2",
    """For n ≥ 2, CCD(n) converges as Nk^-1 with both corrections and as Nk^-1/3 otherwise.
    Converged CCD converges as Nk^-1 with both or none.""",
    TWISTED,
    ladder_cases,
    "case",
    table=True,
)
