"""Hypothesis strategies for a lemma's class of integrands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from quadsing.errors import InputError, InputTypeError, choose, require
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas import catalogue
from quadsing.lemmas.algebra import Piece
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.members import Member, as_member
from quadsing.lemmas.witnesses import OnePoint, TwoPoints, TwoVariables, Witness

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = require("hypothesis.strategies", "testing")


def checked_member(item: Any) -> Member:
    """An integrand, or a witness that has one."""
    if isinstance(item, Integrand):
        return as_member(item)
    if isinstance(item, Witness):
        return replace(as_member(item.integrand()), code=f"{item}.integrand()")
    remedy = "Call its .integrand(dim)" if isinstance(item, Piece) else "Wrap it as an Integrand"
    raise InputTypeError(f"The class of integrands holds {item!r}, which is none. {remedy}.")


@st.composite
def _drawn(draw: "st.DrawFn", piece: Piece, dims: Sequence[int]) -> Member:
    if not dims:
        raise InputError(f"The class {piece} has none of the dimensions asked for. Ask for others.")
    return piece.member(draw(st.sampled_from(dims)), lambda a, b: draw(st.integers(a, b)))


@st.composite
def integrands(
    draw: "st.DrawFn", lemma: str | Lemma | Piece | None = None, dims: Sequence[int] = (1, 2, 3)
) -> Integrand:
    """Integrands of a lemma's class, or of any of the five, with their code as name.

    `lemma` is a name, a `Lemma`, or a class made of pieces. `exact` is set wherever it is known.
    """
    f = draw(_class_of(lemma, dims)).with_mean()
    return replace(f, lattice=draw(lattices(f.d))) if f.lattice is None else f


@st.composite
def witnesses(
    draw: "st.DrawFn", lemma: str | None = None, dims: Sequence[int] = (1, 2, 3)
) -> Witness:
    """The members of one of the five classes as records of their parameters."""
    name = lemma and choose("lemma", catalogue.plain_name(lemma), catalogue.LEMMAS)
    [term] = draw(_class_of(name, dims)).terms
    forms, blocks = zip(*term.blocks, strict=True)
    if len(blocks) == 3:
        return TwoVariables(*blocks, 1 if "x2+x1" in forms else -1)
    if len(blocks) == 2:
        return TwoPoints(*blocks)
    return OnePoint(*blocks) if blocks[0].singularities() else blocks[0]


def _class_of(lemma: Any, dims: Sequence[int]) -> "st.SearchStrategy[Member]":
    if lemma is None:
        return st.one_of([_class_of(name, dims) for name in catalogue.LEMMAS])
    if isinstance(lemma, Piece):
        return _drawn(lemma, dims)
    declared = lemma if isinstance(lemma, Lemma) else catalogue.lemma(lemma)
    source = declared.integrands
    if isinstance(source, Piece):
        # The five hold in any dimension, also beyond those that a search visits.
        wanted = dims if declared.name in catalogue.LEMMAS else {*dims} & {*declared.dims}
        source = _drawn(source, sorted(wanted))
    elif not isinstance(source, st.SearchStrategy):
        source = st.sampled_from(list(source))
    every: st.SearchStrategy[Member] = source.map(checked_member)
    return every.filter(lambda f: f.d in dims and declared.covers(f))


@st.composite
def lattices(draw: "st.DrawFn", dim: int) -> Any:
    """Cell vectors in rows: stretched, sheared, and of either handedness."""
    shear = np.reshape(draw(_hundredths(-100, 100, dim**2)), (dim, dim))
    edges = np.array(draw(_hundredths(50, 200, dim)))
    return draw(st.sampled_from([1, -1])) * (np.eye(dim) + np.tril(shear, -1)) * edges


def _hundredths(lowest: int, highest: int, count: int) -> "st.SearchStrategy[tuple[float, ...]]":
    return st.tuples(*[st.integers(lowest, highest).map(lambda n: n / 100)] * count)
