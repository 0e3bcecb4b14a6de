"""`quadsing extrapolate`."""

from pathlib import Path
from typing import Annotated

import typer

from chem.commands import options
from quadsing.cli.options import Axes, Column, Counts, Meshes, Plot, Powers, Rows, Sheet
from quadsing.cli.output import Output
from quadsing.errors import choose


def extrapolate(
    table: Annotated[
        Path, typer.Argument(help="Meshes and energies: text, LaTeX, Markdown, HTML or a workbook.")
    ],
    method: Annotated[
        str,
        typer.Option(
            help="hf, exchange, mp2, os-mp2, mp3, ccd(n), ccd, ccsd, ccsd(t), rpa or rpa-sosex."
        ),
    ],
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
    meshes: Meshes = None,
    rows: Rows = None,
    sheet: Sheet = None,
) -> Output:
    """Find the thermodynamic limit from any code's table of energies."""
    from chem.limits.proofs import any_method, options_like, proof
    from chem.limits.rates import error_powers
    from chem.systems.presets import POTENTIALS
    from chem.tables import energies
    from quadsing.lattices.axes import axis_numbers
    from quadsing.tables.limit import TableLimit, powers_in
    from quadsing.tables.reader import read_table

    method = any_method(method)
    chosen = options_like(method, madelung, staggered, None if correction == "none" else correction)
    punctured = choose("potential", potential, POTENTIALS) == "scf"
    dim = None if axes is None else len(axis_numbers(axes))
    data = read_table(table, energies(method), column, unit, counts, dim, meshes, rows or (), sheet)
    if powers is None:
        origin = f"for {method}{str(chosen).removeprefix(chosen.method)}"
        series = error_powers(chosen, data.dim, punctured)
        result = TableLimit(data, series, origin, proof(method, chosen, data.dim, punctured))
    else:
        result = TableLimit(data, powers_in(powers), "as given")
    if plot is not None:
        result.draw(plot)
    return Output(result, result.text())
