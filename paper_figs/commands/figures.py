"""`quadsing figures`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from quadsing.cli.output import Output
from quadsing.display import Table
from quadsing.errors import choose

if TYPE_CHECKING:
    from paper_figs.frame.data import Size
    from paper_figs.frame.figure import PaperFigure


def figures(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME", help="Figures, or whole papers. By default, all."),
    ] = None,
    size: Annotated[
        str | None,
        typer.Option(
            help="paper: the gallery's meshes, whose data ship. quick: a minute a figure at most. "
            "By default paper, or quick with --recompute."
        ),
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder for the files.")] = Path("figures"),
    only_list: Annotated[bool, typer.Option("--list", help="List the figures.")] = False,
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Use no shipped data and nothing cached.")
    ] = False,
) -> Output:
    """Make the papers' figures, and check their claims."""
    from paper_figs.frame.catalogue import find

    checked = None if size is None else cast("Size", choose("size", size, ("quick", "paper")))
    chosen = find(names or ())
    if only_list:
        return Output(chosen, [Table(("name", "title"), [(f.name, f.title) for f in chosen])])
    return _make_all(chosen, checked, out, recompute)


def _make_all(
    chosen: list["PaperFigure"], size: "Size | None", out: Path, recompute: bool
) -> Output:
    from tempfile import TemporaryDirectory

    from paper_figs.frame.batch import redrawn, report
    from paper_figs.frame.making import make, remake
    from quadsing.runtime.files import make_folder
    from quadsing.runtime.progress import track

    make_folder(out)
    done = {} if recompute or size == "quick" else redrawn(chosen, out)
    with TemporaryDirectory(prefix="quadsing-", ignore_cleanup_errors=True) as scratch:
        afresh = partial(remake, size=size or "quick", scratch=Path(scratch))
        how = afresh if recompute else partial(make, size=size)
        rest = [figure for figure in chosen if figure.name not in done]
        for figure in track(rest, "Figures", name=lambda figure: figure.name):
            done[figure.name] = report(figure, how, out, alone=len(chosen) == 1)
    documents = [done[figure.name].document for figure in chosen]
    text = [part for figure in chosen for part in done[figure.name].text]
    failed = any(
        x["verdict"] == "not made" or (x["verdict"] == "contradicted" and not x["disputed"])
        for x in documents
    )
    return Output(documents, [*text, f"Pictures (PDF, PNG) and data (CSV, JSON): {out}"], failed)
