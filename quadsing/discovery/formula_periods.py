"""The period of a formula along each axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy

from quadsing.integrands.formula import Formula, symbols
from quadsing.integrands.probes import sample_points

_WAVES = (sympy.functions.elementary.trigonometric.TrigonometricFunction, sympy.exp)


def periods_found(formula: Formula, values: Sequence[Any], dim: int) -> list[Any]:
    """For each axis an exact period, or None: 1 or 2π if it can be, else one of its waves'."""
    numbers = [_concrete(value, index) for index, value in enumerate(values)]
    expression, points = formula.exactly([1] * dim, numbers), 7 * sample_points(dim)
    here = formula(points, *numbers)
    size = np.median(abs(np.nan_to_num(here)))

    def repeats(axis: int, period: Any) -> bool:
        there = formula(points + float(period) * np.eye(dim)[axis], *numbers)
        return np.allclose(there, here, rtol=1e-9, atol=1e-11 * size, equal_nan=True)

    periods = []
    for axis, x in enumerate(symbols(dim)):
        speeds = {abs(wave.args[0].diff(x)) for wave in expression.atoms(*_WAVES)}
        speeds = {speed for speed in speeds if speed.is_number and speed != 0}
        candidates = [sympy.S.One, 2 * sympy.pi]
        # A function that is flat almost everywhere repeats at any step, unless its waves tell.
        candidates.sort(key=lambda p: not all((p * s / sympy.pi).is_rational for s in speeds))
        if speeds:
            candidates += [2 * n * sympy.pi / min(speeds) for n in range(1, 13)]
        periods.append(next((p for p in candidates if repeats(axis, p)), None))
    return periods


def _concrete(value: Any, index: int) -> complex:
    """One entry of an argument; for one that JAX is tracing, a number of no distinction."""
    try:
        number: complex = np.ravel(np.asarray(value))[-1].item()
    except TypeError:
        return 0.37 + 0.11 * index
    return number
