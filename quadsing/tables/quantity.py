"""What a table holds, as its field of application describes it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

_remembered = lru_cache(maxsize=2**12)


class Fit(IntEnum):
    """How well a heading suits what is wanted. Only a single best column is read."""

    UNRELATED = 0  #: no value of this kind, such as a time
    OTHER = 1  #: the value of another method
    PART = 2  #: a part, variant or correction of the wanted value; read only if it stands alone
    UNKNOWN = 3  #: likewise read only if it stands alone
    GENERAL = 4
    LIKELY = 5
    CERTAIN = 6


@dataclass(frozen=True, eq=False)
class Quantity:
    """`judge` and `series` see a heading in lower-case words, without punctuation or unit."""

    name: str
    plural: str
    #: Each unit's size in the first, which is the default, and a pattern for its spellings.
    units: Mapping[str, tuple[float, str]]
    judge: Callable[[str], Fit]
    #: Patterns: for words in brackets that are no unit; for the traces of a unit that is not
    #: listed; for words that continue a heading; for headings whose labels tell series apart.
    qualifiers: str
    foreign: str
    continuations: str
    series: str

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

    @_remembered
    def bare(self, text: str) -> str:
        """The text without the units that follow its numbers."""
        return re.sub(rf"(?<=[\d)]) *{self.unit}(?: ?/ ?[^\W\d]+)?", "", text)

    @_remembered
    def plain(self, heading: str) -> str:
        """A heading in lower-case words, without its punctuation or unit."""
        return " ".join(re.findall(r"[^\W_]+", re.sub(self.unit, " ", heading).casefold()))

    @_remembered
    def fit(self, heading: str) -> Fit:
        plain = self.plain(heading)
        if _UNRELATED.search(plain) or "%" in heading:
            return Fit.UNRELATED
        fit = self.judge(plain)
        return Fit.GENERAL if fit is Fit.UNKNOWN and not plain and self.units_in(heading) else fit


_UNRELATED = re.compile(
    r"^(1 (n|[mlk]\b)|n ?k\b|unnamed|(id|no|run|step|t|s)$)"
    r"|(?<![a-z])(index|\w*time|date|seconds|hours|wall|cpu|memory|cores|nodes"
    r"|iter\w*|err|errors?|std\w*|sigma|uncertainty|tol\w*|thresh\w*)\b"
)
