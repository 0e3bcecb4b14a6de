"""Test integrands of each of the papers' forms, and the lemmas that hand them out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arguments import whole_number
from quadsing.errors import InputError
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lemmas.factors import Block, Factor, Ripple, Smooth
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.members import Member, Term, assemble


def _with_mean(witness: object, *blocks: tuple[str | None, Block]) -> Member:
    return assemble([Term(1, blocks)], f"{witness}.integrand()").with_mean()


@dataclass(frozen=True)
class OnePoint:
    """One singular factor: the form of Lemma 14."""

    f: Factor

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        return (self.f.integrand(),)

    def integrand(self) -> Integrand:
        return _with_mean(self, (None, self.f))


@dataclass(frozen=True)
class TwoPoints:
    """f(x) g(x): the form of Lemma 16."""

    f: Factor
    g: Factor

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        return self.f.integrand(), self.g.integrand()

    def integrand(self) -> Integrand:
        return _with_mean(self, (None, self.f), (None, self.g))


@dataclass(frozen=True)
class TwoVariables:
    """f(x1) g(x2) h(x2 + sign x1): the form of Lemma 18 if h is smooth, or else of Lemma 20.

    A singular h is placed where the sets of f and g cross.
    """

    f: Factor
    g: Factor
    h: Factor | Ripple
    sign: int = -1

    @property
    def _blocks(self) -> dict[str, Block]:
        h = self.h
        if isinstance(h, Factor):
            h = replace(h, at=tuple(np.add(self.g.at, self.sign * np.array(self.f.at))))
        return {"x1": self.f, "x2": self.g, "x2+x1" if self.sign > 0 else "x2-x1": h}

    @cached_property
    def parts(self) -> dict[str, Integrand]:
        """Each function of one variable, under the name of its argument."""
        return {form: block.integrand() for form, block in self._blocks.items()}

    @cached_property
    def factors(self) -> tuple[Integrand, ...]:
        f, g, h = (part.of(form) for form, part in self.parts.items())
        return (f, g, h) if h.singularities else (f * h, g)

    def integrand(self) -> Integrand:
        return _with_mean(self, *self._blocks.items())


Witness = Smooth | OnePoint | TwoPoints | TwoVariables


class Witnessed(Lemma):
    """A lemma with a standard integrand that attains its rate, at any orders and places.

    Attributes:
        family: That integrand, from a standard factor for each singular place.
        free_orders: How many orders γ the statement leaves free.
        places: The default coordinate, along every axis, of each singular place.
    """

    def __init__(
        self,
        lemma: Lemma,
        family: Callable[..., Witness],
        free_orders: int,
        places: tuple[float, ...],
    ) -> None:
        vars(self).update(vars(lemma))
        self.family, self.free_orders, self.places = family, free_orders, places

    def rate(self, dim: int | Integrand, order: ArrayLike | None = None) -> float:
        """The rate that is claimed for an integrand, or for these orders in a dimension."""
        if isinstance(dim, Integrand):
            return super().rate(dim)
        return dim + min(self.orders(dim, order), default=math.inf)

    def prefactor(self, factors: Integrand | Sequence[Integrand]) -> float:
        """Π_i H^level(f_i), of an integrand's factors or of these."""
        if isinstance(factors, Integrand):
            return super().prefactor(factors)
        return self._derivative_bounds(factors)

    def witness(
        self, dim: int = 3, order: ArrayLike | None = None, at: ArrayLike | None = None
    ) -> Witness:
        """The test integrand of `integrand`, in parts."""
        orders = (*self.orders(dim, order), 0.0, 0.0)
        try:
            given = np.array(self.places)[:, None] if at is None else np.asarray(at, dtype=float)
            if given.ndim < 2 and len(self.places) > 1:  # one point moves all the others along
                given = given + np.array(self.places)[:, None]
            points = np.broadcast_to(given, (len(self.places), dim))
        except (TypeError, ValueError):
            raise InputError(
                f"at={at!r} does not place Lemma {self.name}'s integrand in {dim} dimension(s). "
                f"Give one point, or {len(self.places)}."
            ) from None
        for point, gamma in zip(points, orders, strict=False):
            SingularityClass([Singularity(point, gamma)], dim)  # refuses what is not integrable
        return self.family(*map(Factor.standard, [dim] * len(points), orders, points))

    def integrand(
        self, dim: int = 3, order: ArrayLike | None = None, at: ArrayLike | None = None
    ) -> Integrand:
        """A test integrand that attains the rate, with its mean in `exact`.

        Args:
            dim: The axes of one variable; Lemmas 18 and 20 have two such variables.
            order: γ, by default 1 − dim. Lemmas 18 and 20 also take a pair (γ1, γ2).
            at: The singular point. Lemmas 16, 18 and 20 also take a pair of points.
        """
        orders = ", ".join(f"{gamma:g}" for gamma in self.orders(dim, order))
        name = f"Lemma {self.name}, d = {dim}" + f", γ = {orders}" * bool(orders)
        return replace(self.witness(dim, order, at).integrand(), name=name)

    def orders(self, dim: int, order: ArrayLike | None = None) -> tuple[float, ...]:
        """The free orders. A single γ1 of two comes with γ2 = max(γ1, 0)."""
        whole_number("dim", dim, "dimension")
        given = [1 - dim][: self.free_orders] if order is None else np.ravel(order).tolist()
        orders = [Singularity(0, gamma).order for gamma in given]
        if len(orders) == 1 and self.free_orders == 2:
            orders.append(max(orders[0], 0.0))
        if len(orders) != self.free_orders:
            raise InputError(
                f"order={order!r} does not fit Lemma {self.name}, which has {self.free_orders} "
                "free order(s). Give that many, or leave the order out."
            )
        return tuple(orders)
