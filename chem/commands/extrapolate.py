"""`quadsing extrapolate`."""

from pathlib import Path
from typing import Annotated

import typer

from chem.commands import options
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
    powers: Annotated[
        str | None,
        typer.Option(help="Powers of 1/m in the error, as in 1,3, in place of theory's."),
    ] = None,
    column: Annotated[
        str | None, typer.Option(help="The heading or number of the column of energies.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="The table's unit: Ha, eV, Ry and so on.")
    ] = None,
    counts: Annotated[
        str | None,
        typer.Option(help="What a mesh written as one number counts: per-axis or total."),
    ] = None,
    axes: Annotated[
        str | None, typer.Option(help="The axes that grow, if not all three: z or yz, say.")
    ] = None,
    plot: options.Plot = None,
) -> Output:
    """Find the thermodynamic limit from any code's table of energies."""
    from chem.limits.rates import error_powers
    from chem.methods.options import Options
    from chem.systems.presets import POTENTIALS
    from chem.tables.limit import TableLimit, powers_in
    from chem.tables.reader import read_table
    from quadsing.lattices.axes import axis_numbers

    chosen = Options(method, madelung, staggered, None if correction == "none" else correction)
    punctured = choose("potential", potential, POTENTIALS) == "scf"
    dim = None if axes is None else len(axis_numbers(axes))
    data = read_table(table, chosen.method, column, unit, counts, dim)
    series = error_powers(chosen, data.dim, punctured) if powers is None else powers_in(powers)
    result = TableLimit(data, series, "as given" if powers else f"for {chosen}")
    if plot is not None:
        result.draw(plot)
    return Output(result, result.text())
