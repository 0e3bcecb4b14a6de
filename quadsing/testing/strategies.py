"""Hypothesis strategies for each lemma's class of integrands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from quadsing.errors import require
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas import catalogue
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.witnesses import OnePoint, Smooth, TwoPoints, TwoVariables, Witness

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = require("hypothesis.strategies", "testing")


@st.composite
def integrands(
    draw: "st.DrawFn", lemma: str | None = None, dims: Sequence[int] = (1, 2, 3)
) -> Integrand:
    """Integrands of a lemma's class, or of any, with `exact` set and their code as name."""
    witness = draw(witnesses(lemma, dims))
    f = witness.integrand()
    return replace(f, lattice=draw(lattices(f.d)), name=f"{witness}.integrand()")


@st.composite
def witnesses(
    draw: "st.DrawFn", lemma: str | None = None, dims: Sequence[int] = (1, 2, 3)
) -> Witness:
    """The parameters of `integrands`. Orders of one point reach down to just above −d."""
    name = catalogue.lemma(lemma or draw(st.sampled_from(list(catalogue.LEMMAS)))).name
    d = draw(st.sampled_from(dims))
    at = draw(_axes(_reals(-0.5, 0.5), d))
    # Further points lie whole eighths away, so that one mesh can pass through all of them.
    eighths = draw(_axes(st.integers(-3, 4), d).filter(lambda n: name != "16" or any(n)))
    beside = tuple(round(x + n / 8, 3) for x, n in zip(at, eighths, strict=True))
    if name == "12":
        return Smooth(draw(_axes(_reals(1.05, 3), d)), at)
    if name == "14":
        return OnePoint(draw(_factors(at, 0.25 - d, 3)))
    if name == "16":
        return TwoPoints(draw(_factors(at, 0.25 - d, 0)), draw(_factors(beside, 0, 0)))
    f, g = draw(_factors(at, 1 - d, 2 if name == "18" else 0)), draw(_factors(beside, 1 - d, 2))
    if name == "18":
        return TwoVariables(f, g, draw(_ripples(d)), draw(st.sampled_from([-1, 1])))
    return TwoVariables(f, g, draw(_factors((0.0,) * d, 0, 0)), draw(st.sampled_from([-1, 1])))


@st.composite
def lattices(draw: "st.DrawFn", dim: int) -> Any:
    """Cell vectors in rows: stretched, sheared, and of either handedness."""
    shear = np.reshape(draw(_axes(_reals(-1, 1), dim**2)), (dim, dim))
    edges = np.array(draw(_axes(_reals(0.5, 2), dim)))
    return draw(st.sampled_from([1, -1])) * (np.eye(dim) + np.tril(shear, -1)) * edges


@st.composite
def _factors(draw: "st.DrawFn", at: tuple[float, ...], lowest: float, highest: float) -> Factor:
    whole = st.integers(int(np.ceil(lowest)), int(highest)).map(float)
    order = draw(_reals(lowest, highest) | whole)
    # On a line, even = −1 and odd = 0 is the zero function, whose computed values are all rounding.
    even, odd = draw(_axes(_reals(-1, 1), 2).filter(lambda pair: len(at) > 1 or pair != (-1, 0)))
    return Factor(
        order=order,
        at=at,
        weights=draw(_axes(_reals(0.6, 1.8), len(at))),
        ripple=draw(_ripples(len(at))),
        even=even,
        odd=odd,
        constant=draw(st.just(0.0) | _reals(-1, 1)) if order <= 0 else 0.0,
    )


def _ripples(dim: int) -> "st.SearchStrategy[Ripple]":
    return st.builds(Ripple, _axes(_reals(0, 0.5), dim), _axes(_reals(-3.14, 3.14), dim))


def _axes(entries: "st.SearchStrategy[Any]", count: int) -> "st.SearchStrategy[tuple[Any, ...]]":
    return st.tuples(*[entries] * count)


def _reals(lowest: float, highest: float) -> "st.SearchStrategy[float]":
    """Hundredths, which spread evenly and print short."""
    return st.integers(round(100 * lowest), round(100 * highest)).map(lambda n: n / 100)
