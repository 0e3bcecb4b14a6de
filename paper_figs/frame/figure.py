"""The declaration of a figure."""

import ast
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from matplotlib.figure import Figure

from paper_figs.frame.checks import Check
from paper_figs.frame.data import Data, Size


@dataclass(frozen=True)
class PaperFigure:
    """A figure or table: its data, the checks that decide the paper's claim, and its picture.

    `differences` says how ours departs from the paper's. The catalogue fills in `paper`, and
    `name`, as in `coupled-cluster/fig-vi-1`.
    """

    title: str
    claim: str
    compute: Callable[[Size], Data]
    check: Callable[[Data], Iterable[Check]]
    draw: Callable[[Data], Figure]
    differences: str = ""
    name: str = ""
    paper: str = ""

    def __post_init__(self) -> None:
        for text in ("claim", "differences"):
            object.__setattr__(self, text, " ".join(getattr(self, text).split()))

    @property
    def stem(self) -> str:
        """The name of its files."""
        return self.name.replace("/", "-")

    @property
    def recipe(self) -> list[str]:
        """What `compute` reaches in its module, and is given: the data go stale if this changes."""
        compute = partial(self.compute)
        given = [repr(part) for part in (*compute.args, *compute.keywords.items())]
        statements = ast.parse("".join(inspect.findsource(compute.func)[0])).body
        needed, reached = {compute.func.__name__}, []
        while found := [s for s in statements if s not in reached and _defines(s) & needed]:
            reached += found
            needed |= {n.id for s in found for n in ast.walk(s) if isinstance(n, ast.Name)}
        return [*map(ast.unparse, reached), *given]

    def to_dict(self) -> dict[str, str]:
        fields = ("name", "title", "paper", "claim", "differences")
        return {field: getattr(self, field) for field in fields}


def _defines(statement: ast.stmt) -> set[str]:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}
