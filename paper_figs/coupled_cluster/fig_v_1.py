"""Fig. V.1: the diagrams of the linear terms."""

import numpy as np
from matplotlib.axes import Axes

import chem
from paper_figs.frame import Check, Checks, Data, Figure, Row, Size
from paper_figs.kinds.terms import model, typeset
from quadsing.plots.style import COLOURS, panels

CLAIM = """There are six linear terms. The integrand of (a) has no singular point, those of (b) and
(c) have one, and those of (d) to (f) have two. Only (f) is an integral over k_c."""
DIFFERENCES = """The diagrams are drawn from the amplitude equation that the solver uses. The text
does not say which of (b) and (c) is which."""

_Point = tuple[float, float]
_PARTICLES = "ABCD"


def compute(size: Size) -> Data:
    from chem.integrands.diagrams import diagrams

    rows = []
    for name, diagram in list(diagrams().items())[2:]:
        if diagram.variables == 1:
            eri, t = (" ".join(factor.vertices) for factor in diagram.factors)
            over = next(x for x in "KC" if list(diagram.momenta.get(x, ())) == [1, 0, 0, 0, 0])
            points = len(chem.term(model(), name, normalize=False).singularities)
            rows.append({"term": name, "eri": eri, "t": t, "over": over, "points": points})
    # The paper's caption puts the two ladders, which have no permuted copy, last.
    return Data(sorted(rows, key=lambda row: (row["points"], _is_ladder(row), row["over"] == "C")))


def _is_ladder(row: Row) -> bool:
    return len({index in _PARTICLES for index in row["eri"] if index.isalpha()}) == 1


def check(data: Data) -> Checks:
    points, over = data["points"].tolist(), "".join(data["over"])
    yield Check(
        "The singular points number 0, 1, 1, 2, 2, 2", points == [0, 1, 1, 2, 2, 2], f"{points}"
    )
    yield Check("Only (f) is an integral over k_c", over == "KKKKKC", ", ".join(over))


def draw(data: Data) -> Figure:
    figure, axes = panels(2, 3)
    figure.set_size_inches(8.4, 4.2)
    for ax, letter, row in zip(axes, "abcdef", data.rows, strict=True):
        _diagram(ax, row)
        ax.set(title=f"({letter}) {typeset(row['term'])}", xlim=(-2.5, 3), ylim=(-0.2, 2.2))
        ax.set_axis_off()
    return figure


def _diagram(ax: Axes, row: Row) -> None:
    """The amplitude is the solid bar and the ERI the dashed one. Particles run up, holes down."""
    eri, amplitude = row["eri"].split(), row["t"].split()
    inner = set(row["eri"]) & set(row["t"]) - {" "}
    feet: dict[str, float] = {}
    leans: dict[str, float] = {}
    for x, pair in zip((0.0, 2.0), amplitude, strict=True):
        # A line that ends on the ERI leans inward.
        inward, outward = sorted(pair, key=lambda index: index not in inner)
        feet |= dict.fromkeys(pair, x)
        leans |= {inward: 0.4 * (1 - x), outward: 0.4 * (x - 1)}
    places = []
    for pair in eri:
        below = [feet[index] + leans[index] for index in pair if index in inner]
        x = float(np.mean(below)) if below else -1.9
        ring = len({feet.get(index) for index in pair}) == 1 and bool(below)
        for side, index in zip((-0.4, 0.4), pair, strict=True):
            if index in inner:
                _line(ax, index, (feet[index], 0), (x, 1), side * ring)
            else:
                _line(ax, index, (x, 1), (x + (leans[pair.strip(index)] if below else side), 2))
        places.append(x)
    for index in feet.keys() - inner:
        _line(ax, index, (feet[index], 0), (feet[index] + 2 * leans[index], 2))
    ax.plot([0, 2], [0, 0], "-o", color="black", linewidth=2.5)
    ax.plot(places, [1, 1], "--o", color="black")


def _line(ax: Axes, index: str, low: _Point, high: _Point, bulge: float = 0.0) -> None:
    s, particle = np.linspace(0, 1, 21), index in _PARTICLES
    path = np.outer(1 - s, low) + np.outer(s, high) + np.outer(np.sin(np.pi * s), (bulge, 0))
    colour, at = COLOURS[0 if particle else 6], 15 if high[1] - low[1] > 1 else 10
    ax.plot(*path.T, "-", color=colour)
    tail, head = path[[at - 1, at + 1] if particle else [at + 1, at - 1]]
    ax.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": colour})
    left = (bulge or high[0] - low[0]) < 0
    x, y = path[at]
    ax.text(x + (-0.2 if left else 0.2), y - 0.1, f"${index}$", color=colour, ha="center")
