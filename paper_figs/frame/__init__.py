"""What a figure is declared with. The modules here also find, check and store the figures."""

from matplotlib.figure import Figure

from paper_figs.frame.checks import Check, Checks
from paper_figs.frame.data import Data, Row, Size, rows_of, stage
from paper_figs.frame.figure import Item, PaperFigure
from quadsing.display import Table

__all__ = [
    "Check",
    "Checks",
    "Data",
    "Figure",
    "Item",
    "PaperFigure",
    "Row",
    "Size",
    "Table",
    "rows_of",
    "stage",
]
