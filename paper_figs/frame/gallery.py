"""The gallery page of the docs: `python -m paper_figs.frame.gallery`, in a clone.

It computes nothing: the pictures and verdicts come from the data that ship.
"""

import io
import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from PIL import Image

from paper_figs.frame import shipped
from paper_figs.frame.catalogue import find
from paper_figs.frame.making import Made
from paper_figs.frame.overview import Entry, entries
from quadsing.display import Table, escape_markdown
from quadsing.errors import StorageError
from quadsing.plots.style import style
from quadsing.runtime.files import replacing, write_text

_INTRODUCTION = """\
# Gallery

Every numbered item of the five papers, where it is checked, and whether our data bear it out.
A rate r means an error that falls as m^-r on m points an axis. A measured rate is that of the
leading power, fitted beside the higher ones that theory allows, so it may differ from a curve's
slope. [Commands](commands.md#figures) says when a check holds; `undecided` means that our meshes
cannot tell. A definition or a sketch has `no claim`, and its row names the code.
"""
_USE = """\
`quadsing figures NAME` redraws an entry from the data that ship, as PDF and PNG, and
`--size paper --recompute` computes it afresh. `make figures` writes this page.
"""


def gallery() -> dict[str, Made]:
    """Every figure, from its shipped data."""
    found = [(figure, shipped.read(figure)) for figure in find()]
    if stale := [figure.name for figure, data in found if data is None]:
        raise StorageError(f"Run `make figure-data`: no current data for {', '.join(stale)}.")
    return {figure.name: Made(figure, "paper", data, "shipped") for figure, data in found if data}


def write_gallery(docs: Path) -> None:
    """Write `gallery.md` and the pictures in `gallery/`."""
    made = gallery()
    pictures = {docs / _picture(x): x for x in made.values() if not isinstance(x.shown, Table)}
    for path in {*docs.glob("gallery/*.png")} - {*pictures}:
        path.unlink()
    for path, each in pictures.items():
        _write_picture(each, path)
    write_text(docs / "gallery.md", page(made))


def opening(made: dict[str, Made]) -> str:
    """The table of all items, and what would settle the undecided ones."""
    listed = entries(made)
    tally = Counter(entry.verdict for entry in listed)
    counts = ", ".join(f"{verdict}: {count}" for verdict, count in tally.most_common())
    return "\n".join([_INTRODUCTION, f"{len(listed)} items; {counts}.\n", *_overview(listed)])


def page(made: dict[str, Made]) -> str:
    parts = [opening(made), _USE]
    for paper, group in itertools.groupby(made.values(), key=lambda each: each.figure.paper):
        parts += [f"## {paper}\n", *(part for each in group for part in _section(each))]
    return "\n".join(parts)


def _overview(listed: Sequence[Entry]) -> Iterator[str]:
    lines = ["| item | subject | checked in | verdict |", "|---|---|---|---|"]
    for paper, group in itertools.groupby(listed, key=lambda entry: entry.paper):
        lines.append(f"| **{paper}** | | | |")
        for entry in group:
            item = entry.item
            where = ", ".join(_link(made, paper) for made in entry.figures) or f"`{item.code}`"
            subject = escape_markdown(item.subject)
            lines.append(f"| {item.label} | {subject} | {where} | {entry.verdict} |")
    yield "\n".join([*lines, ""])
    for entry in listed:
        name = f"{entry.paper}, {entry.item.label}"
        if entry.verdict == "contradicted":
            where = ", ".join(_link(made, entry.paper) for made in entry.figures)
            yield f"**Our data contradict {name}.** The differences under {where} say why.\n"
        if entry.verdict == "undecided":
            yield f"**What would settle {name}.** {escape_markdown(entry.item.settle)}\n"


def _link(made: Made, paper: str) -> str:
    return f"[{made.figure.name.removeprefix(f'{paper}/')}](#{made.figure.stem})"


def _section(made: Made) -> list[str]:
    figure, shown = made.figure, made.shown
    held = sum(check.verdict == "holds" for check in made.checks)
    return [
        f'<a id="{figure.stem}"></a>\n',
        f"### {escape_markdown(figure.title)}\n",
        shown.markdown() if isinstance(shown, Table) else f"![{figure.name}]({_picture(made)})\n",
        f"**Claim ({made.verdict}).** {escape_markdown(figure.claim)}\n",
        f"**Differences from the paper.** {escape_markdown(figure.differences or 'None.')}\n",
        f'<details markdown="1"><summary><code>quadsing figures {figure.name}</code>: '
        f"{held} of {len(made.checks)} checks hold</summary>\n",
        made.table.markdown(),
        "</details>\n",
    ]


def _picture(made: Made) -> str:
    return f"gallery/{made.figure.stem}.png"


@style()
def _write_picture(made: Made, path: Path) -> None:
    """A palette keeps the file to a few tens of kilobytes."""
    full = io.BytesIO()
    made.picture().savefig(full, format="png", dpi=110)
    with replacing(path) as stream:
        small = Image.open(full).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
        small.save(stream, "png", optimize=True)


if __name__ == "__main__":
    write_gallery(Path("docs"))
