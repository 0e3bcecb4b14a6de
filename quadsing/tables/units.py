"""The unit of a column. A table that hints at one, but does not state it, is refused."""

import re
from typing import NoReturn

from quadsing.errors import InputError
from quadsing.tables.grid import Grid
from quadsing.tables.quantity import Fit, Quantity

_FACTOR = r"10\^|(?<![\w.])\d(?:\.0*)?[eE][+-]?\d|(?<![\w.])10{2,}(?![\w.])|x ?10{2,}"


def unit_of(grid: Grid, index: int) -> str:
    """The unit that the heading, the cells or a remark gives; the usual one if none does."""
    heading, quantity = grid.names[index], grid.quantity
    labels = [i for i, name in enumerate(grid.names) if re.fullmatch("(?i)(.* )?units?", name)]
    beside = [
        c for i in (index + 1, *labels) for c in grid.column(i) if re.fullmatch(quantity.unit, c)
    ]
    stated = quantity.units_in(" ; ".join([heading, *grid.column(index), *beside]))
    if re.search(_FACTOR, heading):
        _refuse(quantity, f"The heading {heading!r} scales its numbers")
    if not stated and (labels or _names_a_unit(quantity, heading)):
        _refuse(
            quantity, f"The column {grid.listed(labels or [index])} names no unit that is known"
        )
    stated = stated or set().union(*(_remarked(quantity, remark) for remark in grid.remarks))
    if len(stated) > 1:
        _refuse(quantity, f"The table names {' and '.join(sorted(stated))}")
    others = [name for name in grid.names if quantity.fit(name) is not Fit.UNRELATED]
    for text in (*others, *grid.nearby, grid.name) if not stated else ():
        if hinted := quantity.units_in(_without_amounts(quantity, text)) - {quantity.base}:
            _refuse(quantity, f"{heading!r} has no unit, and {text!r:.80} names {hinted.pop()}")
    return stated.pop() if stated else quantity.base


def _names_a_unit(quantity: Quantity, heading: str) -> bool:
    candidates = re.findall(r"[(\[]([^()\[\]]+)[)\]]$|(?:/|\bin )(.+)", heading)
    return bool(re.search(quantity.foreign, heading)) or any(
        not re.search(rf"(?i){quantity.qualifiers}|^\d$", "".join(each)) for each in candidates
    )


def _remarked(quantity: Quantity, remark: str) -> set[str]:
    found = set()
    for clause in re.split(r"[;,] |\. (?=[A-Z])", remark):
        text = _without_amounts(quantity, clause)
        units = quantity.units_in(text)
        named = re.search(rf"(?i){quantity.name}|{quantity.plural}|\bunit|\bvalues|\ball\b", text)
        scaled = re.search(rf"(?:\bin|\bof|\bby|x|[(\[/]) ?(?:{_FACTOR})", clause)
        strange = re.search(rf"(?:\bin|[Uu]nits?:?(?: of)?) \(?(?:{quantity.foreign})", text)
        if named and (scaled or (strange and not units)):
            _refuse(quantity, f"The remark {clause!r:.80} gives no unit that is known")
        fit = quantity.fit(text)
        meant = (
            named or fit >= Fit.GENERAL or re.search(rf"(?i)(?:\bin |[(\[]){quantity.unit}", text)
        )
        if meant and fit is not Fit.UNRELATED:
            found |= units
        elif units - {quantity.base}:
            _refuse(quantity, f"The remark {clause!r:.80} may or may not give the unit")
    return found


def _without_amounts(quantity: Quantity, text: str) -> str:
    """A unit that follows a number, as in a cutoff, is that number's own."""
    return re.sub(rf"(?<![^\W_])\d+(?:[eE]\d+)? ?{quantity.unit}", "", text)


def _refuse(quantity: Quantity, reason: str) -> NoReturn:
    raise InputError(f"{reason}. Set --unit to one of: {', '.join(quantity.units)}.")
