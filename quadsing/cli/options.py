"""The options that several sub-commands share."""

from pathlib import Path
from typing import Annotated

import typer

Plot = Annotated[Path | None, typer.Option(help="Draw the result in this PDF, PNG or SVG file.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Compute on this Dask scheduler's workers.")
]
Workers = Annotated[int | None, typer.Option(min=1, help="Compute in so many local processes.")]

# What a table may leave open.
Powers = Annotated[
    str | None, typer.Option(help="Powers of 1/m in the error, as in 1,3, in place of theory's.")
]
Column = Annotated[str | None, typer.Option(help="The heading or number of the column to read.")]
Meshes = Annotated[str | None, typer.Option(help="The heading or number of the column of meshes.")]
Rows = Annotated[
    list[str] | None, typer.Option(help="Read only the rows with this label; may be repeated.")
]
Sheet = Annotated[
    str | None, typer.Option(help="The name or number of the table, if the file has several.")
]
Counts = Annotated[
    str | None,
    typer.Option(
        help="What a mesh of one number is: per-axis, total, or compact as 442 for 4x4x2."
    ),
]
Axes = Annotated[
    str | None, typer.Option(help="The axes that grow, if not all three: z or yz, say.")
]
