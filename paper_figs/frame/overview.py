"""Every numbered item of the papers, with the verdict of the checks that concern it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from paper_figs.frame.catalogue import items
from paper_figs.frame.checks import Check, overall
from paper_figs.frame.figure import Item
from paper_figs.frame.making import Made


@dataclass(frozen=True)
class Entry:
    paper: str
    item: Item
    figures: tuple[Made, ...]

    @property
    def checks(self) -> list[Check]:
        """Those of its figures that concern it."""
        checks = [check for made in self.figures for check in made.checks]
        own = [check for check in checks if re.search(self.item.only, check.statement)]
        if self.figures and not own:
            raise LookupError(f"No check matches {self.item}.")
        return own

    @property
    def verdict(self) -> str:
        return overall(self.checks) if self.figures else "no claim"


def entries(made: Mapping[str, Made]) -> list[Entry]:
    """The papers' items in order. `made` holds every figure under its name."""
    return [
        Entry(paper, item, tuple(made[name] for name in item.figures_in(paper)))
        for paper, listed in items().items()
        for item in listed
    ]
