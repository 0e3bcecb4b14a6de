"""`quadsing figures`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from quadsing.cli.output import Output
from quadsing.display import Table
from quadsing.errors import QuadsingError, StorageError, choose

if TYPE_CHECKING:
    from paper_figs.frame.data import Size
    from paper_figs.frame.figure import PaperFigure


def figures(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME", help="Figures, or whole papers. By default, all."),
    ] = None,
    size: Annotated[
        str, typer.Option(help="quick: a minute a figure at most. paper: the papers' meshes.")
    ] = "quick",
    out: Annotated[Path, typer.Option(help="The folder for the files.")] = Path("figures"),
    only_list: Annotated[bool, typer.Option("--list", help="List the figures.")] = False,
    recompute: Annotated[
        bool, typer.Option("--recompute", help="Ignore a figure's cached rows.")
    ] = False,
) -> Output:
    """Make the papers' figures, and check their claims."""
    from paper_figs.frame.catalogue import find

    checked_size = cast("Size", choose("size", size, ("quick", "paper")))
    chosen = find(names or ())
    if only_list:
        return Output(chosen, [Table(("name", "title"), [(f.name, f.title) for f in chosen])])
    return _make_all(chosen, checked_size, out, recompute)


def _make_all(chosen: list["PaperFigure"], size: "Size", out: Path, recompute: bool) -> Output:
    """A figure that cannot be made, for want of memory or of an extra, does not stop the rest."""
    from paper_figs.frame.making import make
    from quadsing.runtime.files import make_folder
    from quadsing.runtime.progress import track

    make_folder(out)
    documents: list[dict[str, object]] = []
    text: list[str | Table] = []
    for figure in track(chosen, "Figures", name=lambda figure: figure.name):
        try:
            made = make(figure, size, recompute)
        except QuadsingError as error:
            if len(chosen) == 1 or isinstance(error, StorageError):
                raise
            documents.append({**figure.to_dict(), "verdict": "not made", "reason": str(error)})
            text.append(f"{figure.name} was not made. {error}\n")
        else:
            documents.append({**made.to_dict(), "files": made.write(out)})
            claim = f"Claim ({made.verdict}): {figure.claim}"
            text += [f"{figure.name}: {figure.title}", claim, made.table, ""]
    failed = any(document["verdict"] in ("contradicted", "not made") for document in documents)
    return Output(documents, [*text, f"Pictures (PDF, PNG) and data (CSV, JSON): {out}"], failed)
