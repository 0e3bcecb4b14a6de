"""A twist and a reference limit, as a command line or a study's file gives them."""

import math
import re

from quadsing.errors import InputError
from quadsing.rates.estimate import Estimate


def read_twist(given: object) -> str | float | tuple[float, ...]:
    """A number of steps, three of them, or "balanced"."""
    if isinstance(given, str) and given.strip().lower() == "balanced":
        return "balanced"
    steps = _numbers(given if isinstance(given, list) else re.split(r"[,;\s]+", str(given).strip()))
    if len(steps) not in (1, 3):
        raise InputError(
            f"{given!r} is no twist. Give a number of steps such as 0.25, three of them, or "
            '"balanced".'
        )
    return steps if len(steps) == 3 else steps[0]


def read_reference(given: object) -> str | Estimate | None:
    """A known limit with its error, "zeta" for that of the corrected energies, or None."""
    if (word := str(given).strip().lower()) in ("none", "zeta"):
        return None if word == "none" else word
    numbers = _numbers(re.split(r"±|\+/?-", word))
    if len(numbers) not in (1, 2) or min((*numbers[1:], 0)) < 0:
        raise InputError(
            f'{given!r} is no reference. Give "zeta" for the limit of the corrected energies, or '
            'a limit in Hartree per cell, as in "-0.020466 +- 1e-6".'
        )
    return Estimate(numbers[0], sum(numbers[1:], 0.0))


def _numbers(items: list[object] | list[str]) -> tuple[float, ...]:
    """None at all, unless each is a finite number."""
    try:
        numbers = tuple(float(str(item).replace("−", "-")) for item in items)
    except ValueError:
        return ()
    return numbers if all(map(math.isfinite, numbers)) else ()
