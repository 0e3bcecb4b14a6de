"""H2 under the four Madelung settings."""

from collections.abc import Sequence
from functools import partial

import chem
from chem.methods.options import MADELUNG
from paper_figs.frame import Check, Checks, Data, Figure, PaperFigure, Size, rows_of
from paper_figs.kinds.fits import plot_fit, plot_limit, plot_values
from paper_figs.kinds.rates import apart, crystal_records, plot_errors, rate_checks, rate_figure
from quadsing.plots.style import panels

METHODS = ("ccd(1)", "ccd(2)", "ccd(3)", "ccd")
TWISTED = """Rates are measured on meshes twisted by a quarter step, from 3³ on, against the
limit of the zeta-corrected energies."""


def twisted(size: Size, methods: Sequence[str] = METHODS) -> Data:
    system, rows = chem.preset("h2"), []
    for method in methods:
        sizes = range(3, 7 if method == "ccd(1)" else 6) if size == "paper" else range(2, 5)
        for name, record in crystal_records(system, method, sizes, MADELUNG).items():
            rows += rows_of(record, method=method, madelung=name, case=f"{method} with {name}")
    return Data(rows, {"system": system.name, "basis": "gth-szv", "twist": 0.25})


def energies(size: Size) -> Data:
    """The paper's Γ-centred meshes, beside the twisted ones that pin the rates."""
    system, others = chem.preset("h2"), twisted(size)
    rows = [
        {"centred": method, "madelung": name, "m": m, "dim": 3}
        | {"value": chem.energy(system, method, m, name).value}
        for m in range(2, 6 if size == "paper" else 5)
        for method in METHODS
        for name in MADELUNG
    ]
    return Data([*rows, *others.rows], others.parameters)


def check(data: Data) -> Checks:
    yield from rate_checks(data, "case")
    for method, other in (("ccd(1)", "eri"), ("ccd", "both")):
        none, same = (data.where(centred=method, madelung=x)["value"] for x in ("none", other))
        gap = abs(none - same).max()
        statement = f"{method.upper()} is the same with none and {other}"
        yield Check(statement, bool(gap < 1e-9), f"within {gap:.0e} Ha")


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 4)
    figure.set_size_inches(12.4, 6.2)
    for ax, below, method in zip(axes, axes[4:], METHODS, strict=False):
        others = data.where(method=method)
        for n, (name, curve) in enumerate(data.where(centred=method).by("madelung").items()):
            plot_values(ax, curve, label=name, **apart(n, linestyle="none"))
            if (
                name in ("orbitals", "eri")
                and others.where(madelung=name)["predicted_rate"][0] == 1
            ):
                label = "fit of $C_0 + C_1 N_k^{-1/3}$" * (name == "eri")
                plot_fit(ax, curve, 1, curve["m"][-3:].tolist(), zorder=3, label=label)
        plot_limit(ax, others["exact"][0], others["exact_error"][0])
        ax.set(title=method.upper(), ylabel="correlation energy (Ha)")
        plot_errors(below, others.records("madelung"), "on twisted meshes", " (Ha)")
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside upper center", ncols=6)
    return figure


fig_iv_1 = PaperFigure(
    "Fig. IV.1: CCD(n) and CCD for H2, with and without the two Madelung corrections",
    """For n ≥ 2, CCD(n) converges as Nk^-1 only with both corrections. CCD(1) does not depend on
    that of the ERIs. Converged CCD is the same with both and with none.""",
    energies,
    check,
    draw,
    f"""The upper row is the paper's, on Γ-centred meshes from 2³ to 5³; its text names neither its
    meshes nor those of its fits. The limits and the lower row are added. {TWISTED}""",
)
table_i_1 = rate_figure(
    "Table I.1: the rate of each Madelung setting, predicted beside measured on H2",
    """For n ≥ 2, CCD(n) converges as Nk^-1 with both corrections and as Nk^-1/3 otherwise.
    Converged CCD converges as Nk^-1 with both or none.""",
    f"The paper only predicts. {TWISTED}",
    partial(twisted, methods=METHODS[1:]),
    "case",
    table=True,
)
