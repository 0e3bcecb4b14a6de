"""From a typed formula to an integrand that knows its singularities."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from jax.tree_util import Partial
from numpy.typing import ArrayLike

from quadsing.discovery.formula_points import polished
from quadsing.discovery.search import find_singularities
from quadsing.errors import InputError
from quadsing.integrands.formula import VARIABLES, parse
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.probes import aperiodic_axes, sample_points
from quadsing.integrands.signature import Call, periods_of
from quadsing.integrands.singularity import Singularity, point_in_words


def from_formula(
    text: str,
    dim: int | None,
    singularities: Sequence[Singularity] | None,
    lattice: ArrayLike | None,
    exact: complex | None,
) -> Integrand:
    formula = parse(text)
    if dim is not None and dim not in range(formula.dim, len(VARIABLES) + 1):
        raise InputError(
            f"dim={dim!r} does not fit a formula in {', '.join(VARIABLES[: formula.dim])}. "
            f"Give a dimension from {formula.dim} to {len(VARIABLES)}, or leave it out."
        )
    f = Integrand(Partial(formula), dim or formula.dim)
    if singularities is None:
        _require_periodic_function(f)
        singularities = [
            replace(s, at=polished(formula.expression, s.at)) for s in find_singularities(f)
        ]
    name = " ".join(text.split())
    return Integrand(
        f.function, f.dim, singularities, lattice, exact, name, expression=formula.expression
    )


def _require_periodic_function(f: Integrand) -> None:
    points = sample_points(f.dim)
    for point in points[~np.isfinite(f(points))][:1]:
        raise InputError(
            f"The formula is not finite at the ordinary point {point_in_words(point)}. Keep the "
            "arguments of roots, logarithms and fractional powers positive, as with abs(...)."
        )
    for axis in aperiodic_axes(f):
        raise InputError(
            f"The formula is not periodic in {VARIABLES[axis]} with period 1. Write it with "
            f"functions such as cos(2*pi*{VARIABLES[axis]})."
        )


def call_of_formula(text: Any, period: ArrayLike | None, args: Any, dim: int | None) -> Call:
    formula = parse(str(text))
    return Call(formula, periods_of(1.0 if period is None else period, dim or formula.dim), True)
