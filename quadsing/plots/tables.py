"""A table as a picture."""

from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from quadsing.display import Table

_FONT, _LINE, _GAP = 9, 17, 16  # in points


def draw_table(table: Table) -> Figure:
    """Left-aligned columns between three rules. Cells may hold Matplotlib's $mathematics$."""
    lines = [[str(cell) for cell in line] for line in (table.headers, *table.rows)]
    widths = [max(map(_width, column)) + _GAP for column in zip(*lines, strict=True)]
    width, height = sum(widths) + _GAP, _LINE * (len(lines) + 1)
    figure = Figure(figsize=(width / 72, height / 72))
    figure.set_layout_engine("none")
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-_GAP, width - _GAP), ylim=(len(lines), -1))
    ax.set_axis_off()
    for row, line in enumerate(lines):
        for column, cell in enumerate(line):
            ax.text(sum(widths[:column]), row + 0.2, cell, fontsize=_FONT)
    rules = (-0.5, 0.5, len(lines) - 0.5)
    ax.hlines(rules, -_GAP / 2, width - 1.5 * _GAP, color="black", linewidths=(1.0, 0.5, 1.0))
    return figure


def _width(text: str) -> float:
    font = FontProperties(size=_FONT)
    return text_to_path.get_text_width_height_descent(text, font, is_math_text(text))[0]
