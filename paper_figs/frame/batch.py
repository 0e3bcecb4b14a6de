"""Writing many figures, with what is to be said of each."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from paper_figs.frame import shipped
from paper_figs.frame.catalogue import find
from paper_figs.frame.figure import PaperFigure
from paper_figs.frame.making import Made, make
from quadsing.display import Table
from quadsing.errors import QuadsingError, StorageError
from quadsing.runtime.executors import cores, parallel_map

#: A process takes as long to start as two figures take to draw.
_FIGURES_A_PROCESS = 6


class Report(NamedTuple):
    """For programs, and for people."""

    document: dict[str, Any]
    text: list[str | Table]


def report(
    figure: PaperFigure, how: Callable[[PaperFigure], Made], out: Path, alone: bool = False
) -> Report:
    """A figure that cannot be made, for want of memory or of an extra, does not stop the rest."""
    try:
        made = how(figure)
    except QuadsingError as error:
        if alone or isinstance(error, StorageError):
            raise
        document = {**figure.to_dict(), "verdict": "not made", "reason": str(error)}
        return Report(document, [f"{figure.name} was not made. {error}\n"])
    text: list[str | Table] = [f"{figure.name} ({made.size} size, {made.source}): {figure.title}"]
    text += [made.shown] if isinstance(made.shown, Table) else []
    text += [f"Claim ({made.verdict}): {figure.claim}", made.table, ""]
    return Report({**made.to_dict(), "files": made.write(out)}, text)


def redrawn(figures: Sequence[PaperFigure], out: Path) -> dict[str, Report]:
    """Those whose data ship, on several cores; none if they are too few to repay that."""
    ready = [figure for figure in figures if shipped.read(figure)]
    workers = min(cores(), len(ready) // _FIGURES_A_PROCESS)
    if workers < 2:
        return {}
    with ProcessPoolExecutor(workers, multiprocessing.get_context("spawn")) as pool:
        names = [figure.name for figure in ready]
        return dict(
            zip(names, parallel_map(partial(_redraw, out), names, pool, "Figures"), strict=True)
        )


def _redraw(out: Path, name: str) -> Report:
    return report(_catalogue()[name], make, out)


@cache
def _catalogue() -> dict[str, PaperFigure]:
    return {figure.name: figure for figure in find()}
