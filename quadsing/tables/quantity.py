"""What a table holds, as its field of application describes it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class Quantity:
    """Patterns ignore case, and are matched against headings without punctuation or unit."""

    name: str
    plural: str
    #: Each unit's size in the first, which is the default, and a pattern for its spellings.
    units: Mapping[str, tuple[float, str]]
    #: The heading of any column of this kind, and words in brackets that are no unit.
    heading: str
    qualifiers: str
    #: Headings that mark the wanted column, the surest first; and those that rule a column out.
    wanted: Sequence[str]
    unwanted: str

    @property
    def base(self) -> str:
        return next(iter(self.units))

    @cached_property
    def unit(self) -> str:
        """A pattern for any unit, as a word of its own."""
        spellings = "|".join(spelling for _, spelling in self.units.values())
        return rf"(?<![^\W\d_])(?i:{spellings})(?![^\W\d_])"

    def units_in(self, text: str) -> set[str]:
        words = re.findall(self.unit, text)
        return {
            unit
            for unit, (_, spelling) in self.units.items()
            if any(re.fullmatch(spelling, word, re.IGNORECASE) for word in words)
        }

    def plain(self, heading: str) -> str:
        """A heading in lower-case words, without its punctuation or unit."""
        return " ".join(re.findall(r"[^\W_]+", re.sub(self.unit, " ", heading).casefold()))
