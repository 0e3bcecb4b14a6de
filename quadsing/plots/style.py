"""The one plot style. It holds only inside `style()`: users' own settings are never changed.

Curves differ in marker and dash as well as in colour, so they survive grey print. The colours
are Okabe and Ito's, which the colour-blind can tell apart, ordered so that neighbours differ in
lightness.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import NullLocator

from quadsing.errors import choose
from quadsing.runtime.files import replacing

COLOURS = ("#0072B2", "#E69F00", "#000000", "#CC79A7", "#009E73", "#56B4E9", "#D55E00")
_MARKERS = ("o", "s", "^", "D", "v", "P", "X", "*")
_DASHES = ("-", "--", "-.", ":")

#: Keywords of `Axes.plot` for a reference slope, a limit or a bound.
GUIDE: dict[str, Any] = {"color": "0.45", "linestyle": (0, (4, 3)), "linewidth": 1.0, "zorder": 1}

_SETTINGS: dict[Any, Any] = {
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=(_DASHES * 2)[: len(COLOURS)]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9.5,
    "figure.constrained_layout.use": True,
    "font.size": 9,
    "grid.color": "0.92",
    "image.cmap": "cividis",
    "legend.edgecolor": "none",
    "legend.fontsize": 8,
    "legend.framealpha": 0.8,
    "legend.handlelength": 2.6,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "quadsing",
    "text.usetex": False,
}


@contextmanager
def style() -> Iterator[None]:
    """Draw in the library's style. Also a decorator: `@style()`."""
    with mpl.rc_context(_SETTINGS):
        yield


def series(index: int, **changes: Any) -> dict[str, Any]:
    """Keywords of `Axes.plot` for curve number `index`, with any `changes`."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        **changes,
    }


@style()
def panels(rows: int = 1, columns: int = 1, **shared: Any) -> tuple[Figure, list[Axes]]:
    """A figure that pyplot does not know of, and its axes in reading order."""
    width, height = (4.8, 3.4) if rows == columns == 1 else (3.5, 2.8)
    figure = Figure(figsize=(width * columns, height * rows))
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


@style()
def axes(ax: Axes | None = None) -> Axes:
    """The user's axes, or new ones that a notebook and `pyplot.show` will display."""
    from matplotlib import pyplot

    return pyplot.figure(figsize=(4.8, 3.4)).add_subplot() if ax is None else ax


def mesh_ticks(ax: Axes, sizes: Iterable[int]) -> None:
    """Label a logarithmic x axis with mesh sizes, leaving out those that would collide."""
    ordered = sorted({int(m) for m in sizes})
    ticks, gap = ordered[:1], (ordered[-1] / ordered[0]) ** (1 / 12)
    for m in ordered[1:]:
        if m >= ticks[-1] * gap:
            ticks.append(m)
    ax.set_xticks(ticks, [str(m) for m in ticks])
    ax.xaxis.set_minor_locator(NullLocator())


def literal(text: str) -> str:
    """Users' text as a label: a dollar sign starts no formula, and an underscore hides nothing."""
    return "\N{ZERO WIDTH SPACE}" * text.startswith("_") + text.replace("$", r"\$")


@style()
def save(figure: Figure, path: Path, dpi: int = 200) -> None:
    """Write a figure in the format that the path's ending names."""
    ending = choose("picture format", path.suffix.lower(), (".pdf", ".png", ".svg"))
    with replacing(path) as stream:
        figure.savefig(stream, format=ending[1:], dpi=dpi)
