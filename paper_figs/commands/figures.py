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
    """A figure that cannot be made, for want of memory or of an extra, does not stop the rest."""
    from tempfile import TemporaryDirectory

    from paper_figs.frame.making import make, remake
    from quadsing.runtime.files import make_folder
    from quadsing.runtime.progress import track

    make_folder(out)
    documents: list[dict[str, object]] = []
    text: list[str | Table] = []
    with TemporaryDirectory(prefix="quadsing-", ignore_cleanup_errors=True) as scratch:
        for figure in track(chosen, "Figures", name=lambda figure: figure.name):
            try:
                made = (
                    remake(figure, size or "quick", Path(scratch))
                    if recompute
                    else make(figure, size)
                )
            except QuadsingError as error:
                if len(chosen) == 1 or isinstance(error, StorageError):
                    raise
                documents.append({**figure.to_dict(), "verdict": "not made", "reason": str(error)})
                text.append(f"{figure.name} was not made. {error}\n")
            else:
                documents.append({**made.to_dict(), "files": made.write(out)})
                text.append(f"{figure.name} ({made.size} size, {made.source}): {figure.title}")
                text += [made.shown] if isinstance(made.shown, Table) else []
                text += [f"Claim ({made.verdict}): {figure.claim}", made.table, ""]
    failed = any(document["verdict"] in ("contradicted", "not made") for document in documents)
    return Output(documents, [*text, f"Pictures (PDF, PNG) and data (CSV, JSON): {out}"], failed)
