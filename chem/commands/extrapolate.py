"""`quadsing extrapolate`."""

from pathlib import Path
from typing import Annotated

import typer

from chem.commands import options
from quadsing.cli.options import Axes, Column, Counts, Plot, Powers
from quadsing.cli.output import Output
from quadsing.errors import choose


def extrapolate(
    table: Annotated[
        Path, typer.Argument(help="A text table with a header such as mesh,energy or Nk,E (eV).")
    ],
    method: options.Method,
    madelung: options.Madelung = "both",
    staggered: options.Staggered = False,
    correction: options.Correction = "none",
    potential: options.Potential = "scf",
    powers: Powers = None,
    column: Column = None,
    unit: Annotated[
        str | None, typer.Option(help="The table's unit: Ha, eV, Ry and so on.")
    ] = None,
    counts: Counts = None,
    axes: Axes = None,
    plot: Plot = None,
) -> Output:
    """Find the thermodynamic limit from any code's table of energies."""
    from chem.limits.rates import error_powers
    from chem.methods.options import Options
    from chem.systems.presets import POTENTIALS
    from chem.tables import energies
    from quadsing.lattices.axes import axis_numbers
    from quadsing.tables.limit import TableLimit, powers_in
    from quadsing.tables.reader import read_table

    chosen = Options(method, madelung, staggered, None if correction == "none" else correction)
    punctured = choose("potential", potential, POTENTIALS) == "scf"
    dim = None if axes is None else len(axis_numbers(axes))
    data = read_table(table, energies(chosen.method), column, unit, counts, dim)
    series = error_powers(chosen, data.dim, punctured) if powers is None else powers_in(powers)
    result = TableLimit(data, series, "as given" if powers else f"for {chosen}")
    if plot is not None:
        result.draw(plot)
    return Output(result, result.text())
