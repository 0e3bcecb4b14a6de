"""Lemmas 12 to 20: the trapezoidal rule on the five types of integrand."""

from paper_figs.frame import Checks, Data, Figure, Size
from paper_figs.kinds.rates import plot_errors
from paper_figs.kinds.statements import cases, statement_checks, statements
from quadsing.plots.style import panels

CLAIM = """The error is super-algebraic for a smooth integrand, and otherwise m^-(d+γ) for the
lowest order γ. Each rate is attained, in one to three dimensions and at fractional orders too."""
DIFFERENCES = """The paper has no figure for these. The integrands have known integrals. The panels
of Lemmas 14 to 20 have the order 1 − d, which in three dimensions is the Coulomb kernel's."""

_TYPES = {
    "12": "smooth",
    "14": "one point",
    "16": "two points",
    "18": "two variables, two sets",
    "20": "two variables, three sets",
}


def compute(size: Size) -> Data:
    return statements(size, ("12", "14", "16", "18", "20"), (1, 2, 3), whole=False)


def check(data: Data) -> Checks:
    return statement_checks(data)


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 3)
    for ax, (name, rows) in zip(axes, data.by("statement").items(), strict=False):
        shown = {f"d = {d}": next(cases(part))[1] for d, part in rows.by("dim").items()}
        plot_errors(ax, shown, f"{name}: {_TYPES[name[-2:]]}")
    fractional = {
        f"{row['statement']}, {row['about']}": record
        for row, record in cases(data.where(dim=3))
        if record.predicted_rate % 1 == 0.5
    }
    plot_errors(axes[-1], fractional, "Fractional orders, d = 3")
    return figure
