"""The five lemmas of Xing and Lin, *Finite-size effects in periodic coupled cluster*, Appendix D.

Each is declared once. Checks, tests and tables read the declaration.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from quadsing.arguments import whole_number
from quadsing.derivatives.bound import derivative_bound
from quadsing.display import fields_as_html
from quadsing.errors import InputError, choose
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.integrand import Integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lemmas.factors import Factor, Ripple
from quadsing.lemmas.witnesses import OnePoint, Smooth, TwoPoints, TwoVariables, Witness


@dataclass(frozen=True, repr=False)
class Lemma:
    """|error| ≤ C · Π_i H^level(f_i) · m^-rate for every integrand that meets the hypotheses.

    Attributes:
        bound: The right side, in words.
        free_orders: How many orders γ the statement leaves free.
        level: The level of H, from d and the orders.
        family: The test integrand, from a standard factor for each singular place.
        places: The default coordinate, along every axis, of each singular place.
    """

    name: str
    hypotheses: tuple[str, ...]
    bound: str
    free_orders: int
    level: Callable[[int, Sequence[float]], float]
    family: Callable[..., Witness]
    places: tuple[float, ...]

    def rate(self, dim: int, order: ArrayLike | None = None) -> float:
        """The rate that the lemma states: d + min γ, or infinity with no singularity."""
        return dim + min(self.orders(dim, order), default=math.inf)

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

    def prefactor(self, factors: Sequence[Integrand]) -> float:
        """Π_i H^level(f_i), with a fractional level rounded up."""
        orders = [s.order for f in factors for s in f.singularities]
        level = math.ceil(self.level(factors[0].d, orders))
        return math.prod(float(derivative_bound(f, level)) for f in factors)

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

    def __repr__(self) -> str:
        return f"Lemma {self.name}. If {'; '.join(self.hypotheses)}: then |error| ≤ {self.bound}."

    def _repr_html_(self) -> str:
        return fields_as_html(
            {"lemma": self.name, "if": "; ".join(self.hypotheses), "then |error| ≤": self.bound}
        )


def _two_points(f: Factor, g: Factor) -> Witness:
    if Singularity(f.at, 0).coincides(Singularity(g.at, 0)):
        raise InputError(f"Both singular points are at {f.at}. Part them, or use Lemma 14.")
    return TwoPoints(f, g)


def _two_sets(f: Factor, g: Factor) -> Witness:
    return TwoVariables(f, g, Ripple((0.3,) * len(f.at), g.ripple.phases))


def _three_sets(f: Factor, g: Factor) -> Witness:
    return TwoVariables(f, g, Factor.standard(len(f.at), 0.0))


_PAIR = (
    "f1 is smooth but for order γ1 ≥ 1 − d on x1 = 0",
    "f2 is smooth but for order γ2 ≥ 1 − d on x2 = 0",
)

LEMMAS = {
    declared.name: declared
    for declared in (
        Lemma(
            "12",
            hypotheses=("f is periodic and smooth",),
            bound="C m^-l, for every l",
            free_orders=0,
            level=lambda d, orders: d + 1,
            family=lambda f: Smooth(tuple(1 + 0.1 * w**2 for w in f.weights), f.at),
            places=(0.0,),
        ),
        Lemma(
            "14",
            hypotheses=(
                "f is periodic, and smooth but for order γ ≥ 1 − d at one point",
                "that point is a node",
            ),
            bound="C H(f) m^-(d+γ), with H of level d + max(1, γ)",
            free_orders=1,
            level=lambda d, orders: d + max(1, *orders),
            family=OnePoint,
            places=(0.0,),
        ),
        Lemma(
            "16",
            hypotheses=(
                "f = f1 f2 is periodic",
                "f1 is smooth but for order γ ≤ 0 at z1",
                "f2 is smooth but for order 0 at z2",
                "each point is a node or about a step from all nodes",
                "the points are about a step apart or more",
            ),
            bound="C H(f1) H(f2) m^-(d+γ), with H of level d + 1",
            free_orders=1,
            level=lambda d, orders: d + 1,
            family=_two_points,
            places=(0.0, 0.5),
        ),
        Lemma(
            "18",
            hypotheses=("f = f1 f2 is periodic in x1 and x2", *_PAIR, "0 is a node"),
            bound="C H(f1) H(f2) m^-(d+min γ), with H of level d + max(1, γ1, γ2)",
            free_orders=2,
            level=lambda d, orders: d + max(1, *orders),
            family=_two_sets,
            places=(0.0, 0.0),
        ),
        Lemma(
            "20",
            hypotheses=(
                "f = f1 f2 f3 is periodic in x1 and x2",
                *_PAIR,
                "f3 is smooth but for order 0 on x2 ± x1 = 0",
                "min γ ≤ 0",
                "0 is a node",
            ),
            bound="C H(f1) H(f2) H(f3) m^-(d+min γ), with H of level d + max(1, γ1, γ2)",
            free_orders=2,
            level=lambda d, orders: d + max(1, *orders),
            family=_three_sets,
            places=(0.0, 0.0),
        ),
    )
}


#: The inverse-volume paper restates three of them under other numbers.
RESTATED = {"inverse-volume/17": "12", "inverse-volume/19": "14", "inverse-volume/21": "16"}


def plain_name(name: str | int) -> str:
    text = str(name).lower().removeprefix("lemma").strip()
    return RESTATED.get(text, text)


def lemma(name: str | int) -> Lemma:
    """Lemma "12", "14", "16", "18" or "20" of the coupled-cluster paper."""
    return LEMMAS[choose("lemma", plain_name(name), LEMMAS)]
