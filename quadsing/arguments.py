"""Checks of the single numbers that users pass."""

import math
import numbers

from quadsing.errors import InputError


def whole_number(name: str, value: object, meaning: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name}={value!r} is no {meaning}. Give a whole number from {least} up.")
    return int(value)


def positive_number(name: str, value: object, meaning: str) -> float:
    if not isinstance(value, numbers.Real) or not 0 < float(value) < math.inf:
        raise InputError(f"{name}={value!r} is no {meaning}. Give a positive, finite number.")
    return float(value)
