"""The gallery page of the docs: `python -m paper_figs.frame.gallery`, in a clone.

It computes nothing. Each figure is shown at the largest size that the cache holds. One
that it lacks keeps its picture, and gets no verdict.
"""

import io
import itertools
import sys
from pathlib import Path

from PIL import Image

from paper_figs.frame.catalogue import find
from paper_figs.frame.figure import PaperFigure
from paper_figs.frame.making import Made, stored
from quadsing.display import escape_markdown
from quadsing.plots.style import style
from quadsing.runtime.files import replacing, write_text

_INTRODUCTION = """\
# Gallery

The figures and tables of the five papers, each with its claim and whether our data bear it out.
A rate r means an error that falls as m^-r on m points an axis. [Commands](commands.md#figures) says
when a check holds; `undecided` means that our meshes cannot tell. `make figures` writes this page.
"""


def write_gallery(figures: list[PaperFigure], docs: Path) -> None:
    """Write `gallery.md` and the pictures in `gallery/`."""
    parts = [_INTRODUCTION]
    for paper, group in itertools.groupby(figures, key=lambda figure: figure.paper):
        parts.append(f"## {paper}\n")
        for figure in group:
            made = stored(figure, "paper") or stored(figure, "quick")
            picture = docs / "gallery" / f"{figure.stem}.png"
            if made is None:
                print(f"No data, since it has not been made: {figure.name}", file=sys.stderr)
            else:
                _write_picture(made, picture)
            parts += _section(figure, made) if picture.exists() else []
    write_text(docs / "gallery.md", "\n".join(parts))


def _section(figure: PaperFigure, made: Made | None) -> list[str]:
    size, differences = made.size if made else "paper", figure.differences or "None."
    if size == "quick":
        differences = f"Shown on smaller meshes than `--size paper` uses. {figure.differences}"
    return [
        f"### {escape_markdown(figure.title)}\n",
        f"![{figure.name}](gallery/{figure.stem}.png)\n",
        f"    quadsing figures {figure.name} --size {size}\n",
        f"**Claim ({made.verdict if made else 'not checked'}).** {escape_markdown(figure.claim)}\n",
        made.table.markdown() if made else "The command above runs its checks.\n",
        f"**Differences from the paper.** {escape_markdown(differences)}\n",
    ]


@style()
def _write_picture(made: Made, path: Path) -> None:
    """A palette keeps the file to a few tens of kilobytes."""
    full = io.BytesIO()
    made.picture().savefig(full, format="png", dpi=110)
    with replacing(path) as stream:
        small = Image.open(full).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
        small.save(stream, "png", optimize=True)


if __name__ == "__main__":
    write_gallery(find(), Path("docs"))
