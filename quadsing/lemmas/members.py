"""An integrand of a lemma's class, assembled from blocks of one argument each."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import NamedTuple

from quadsing.errors import InputError
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lemmas import means
from quadsing.lemmas.factors import Block, Vanishing


class Term(NamedTuple):
    """A number times blocks, each with its argument: None for x, or a form such as "x2-x1"."""

    coefficient: complex
    blocks: tuple[tuple[str | None, Block], ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Member(Integrand):
    """An integrand as a lemma's hypotheses, rate and prefactor see it.

    Attributes:
        orders: The order of each point, direction and zero, as they were written.
        factors: The factors f_i, each as a function of its own argument. A smooth one joins the
            one before it if they share that argument. A sum is its own single factor.
        terms: The blocks that it was made of.
        code: An expression that makes it, in the names of `quadsing.testing`.
    """

    orders: tuple[float, ...] = ()
    factors: tuple[Integrand, ...] = ()
    terms: tuple[Term, ...] = ()
    code: str = ""

    def with_mean(self) -> "Member":
        """@private With `exact` set, if the mean of each term is known."""
        total = sum(term.coefficient * means.mean_of_blocks(term.blocks) for term in self.terms)
        return self if not self.terms or math.isnan(abs(total)) else replace(self, exact=total)


def as_member(f: Integrand) -> Member:
    """Any other integrand is its own single factor, with the orders that it declares."""
    if isinstance(f, Member):
        return f
    own = {field.name: getattr(f, field.name) for field in fields(Integrand) if field.init}
    return Member(**own, orders=tuple(s.order for s in f.singularities), factors=(f,))


def assemble(terms: Sequence[Term], code: str, name: str = "") -> Member:
    """The sum of these terms. Its mean is left to `with_mean`, since that takes time."""
    blocks = [pair for term in terms for pair in term.blocks]
    if len({form is None for form, _ in blocks}) > 1:
        raise InputError(
            f"{code} mixes functions of one and of two variables. Give every piece its "
            'argument, as in .of("x1").'
        )
    constants = [term.coefficient for term in terms if not term.blocks]
    first, *others = (_product(term) for term in terms if term.blocks)
    f: Integrand = reduce(operator.add, [*others, *constants], first)
    return replace(
        as_member(f),
        name=name,
        code=code,
        exact=None,
        orders=tuple(block.order for _, block in blocks if hasattr(block, "order")),
        factors=tuple(_factors(terms[0])) if len(terms) == 1 else (f,),
        terms=tuple(terms),
    )


def _product(term: Term) -> Integrand:
    parts = []
    for form in dict.fromkeys(form for form, _ in term.blocks):
        f = _joined([block for on, block in term.blocks if on == form])
        parts.append(f.of(form) if form else f)
    return _scaled(reduce(operator.mul, parts), term.coefficient)


def _factors(term: Term) -> Iterator[Integrand]:
    groups: list[list[Block]] = []
    for n, (form, block) in enumerate(term.blocks):
        if not n or term.blocks[n - 1][0] != form or block.singularities():
            groups.append([])
        groups[-1].append(block)
    for n, group in enumerate(groups):
        yield _scaled(_joined(group), 1 if n else term.coefficient)


def _scaled(f: Integrand, number: complex) -> Integrand:
    return f if number == 1 else number * f


def _joined(blocks: Sequence[Block]) -> Integrand:
    """A product in one variable. A zero raises the order of the singular point that it sits on."""
    f: Integrand = reduce(operator.mul, (block.integrand() for block in blocks))
    zeros = [Singularity(b.at, b.order) for b in blocks if isinstance(b, Vanishing)]
    gains = [sum(zero.order for zero in zeros if zero.coincides(s)) for s in f.singularities]
    raised = [replace(s, order=s.order + n) for s, n in zip(f.singularities, gains, strict=True)]
    return replace(f, singularities=raised) if any(gains) else f
