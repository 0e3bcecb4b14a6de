"""The declarations of a figure, and of a paper's numbered item."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from matplotlib.figure import Figure

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size
from paper_figs.frame.recipes import recipe_of
from quadsing.display import Table


@dataclass(frozen=True)
class PaperFigure:
    """A figure or table: its data, the checks that decide the paper's claim, and its picture.

    `draw` returns a `Table` for what is to be shown as text. `differences` says how ours departs
    from the paper's. The catalogue fills in `paper`, `name`, as in `coupled-cluster/fig-vi-1`, and
    `file`, which holds the data at the paper's size. A `disputed` claim is one that our data are
    known to contradict, for a reason given in `differences`; finding that again is no failure.
    """

    title: str
    claim: str
    compute: Callable[[Size], Data]
    check: Callable[[Data], Iterable[Check]]
    draw: Callable[[Data], Figure | Table]
    differences: str = ""
    name: str = ""
    paper: str = ""
    file: Path = Path()
    disputed: bool = False

    def __post_init__(self) -> None:
        for text in ("claim", "differences"):
            object.__setattr__(self, text, " ".join(getattr(self, text).split()))

    @property
    def stem(self) -> str:
        """The name of its files."""
        return self.name.replace("/", "-")

    @property
    def recipe(self) -> str:
        """The data go stale if this changes."""
        return recipe_of(self.compute)

    def to_dict(self) -> dict[str, object]:
        fields = ("name", "title", "paper", "claim", "differences", "disputed")
        return {field: getattr(self, field) for field in fields}


@dataclass(frozen=True)
class Item:
    """One numbered item of a paper, as a row of the gallery's opening table.

    Attributes:
        label: As the paper numbers it: "Fig. 3", "Lemma 14".
        subject: What it says, in a few words.
        figures: The figures that check it, apart by spaces. Another paper's has its full name.
        only: A pattern for the statements of the checks that concern it; by default all do.
        code: Where it is implemented, for a definition or a sketch, which has nothing to check.
        settle: What would settle it, if it is undecided.
    """

    label: str
    subject: str
    figures: str = ""
    only: str = ""
    code: str = ""
    settle: str = ""

    def figures_in(self, paper: str) -> list[str]:
        """The full names of its figures, if it is an item of that paper."""
        return [name if "/" in name else f"{paper}/{name}" for name in self.figures.split()]
