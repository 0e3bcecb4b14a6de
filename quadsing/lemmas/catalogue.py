"""The lemmas of Xing and Lin, *Finite-size effects in periodic coupled cluster*, Appendix D, and
Lemma 15 of their *Inverse volume scaling of finite-size error*.

Each is declared once, as a user declares one. Checks, searches, tests and tables read that. The
classes of Lemmas 14 and 16 reach down to just above −d, since the rate survives there.
"""

import math
from collections.abc import Sequence
from typing import Any

from quadsing.errors import InputError, choose
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.mesh import wrap
from quadsing.lemmas.factors import Factor, Ripple, Smooth
from quadsing.lemmas.lemma import Lemma
from quadsing.lemmas.members import Member
from quadsing.lemmas.pieces import Peak, Wave, Zero, points
from quadsing.lemmas.ranges import between
from quadsing.lemmas.witnesses import OnePoint, TwoPoints, TwoVariables, Witness, Witnessed

_ANYWHERE = between(-0.5, 0.5)
#: Further points lie whole eighths away, so that one mesh can pass through all of them.
_EIGHTHS = between(-3 / 8, 1 / 2, step=1 / 8)
_COUPLINGS = ["x2-x1", "x2+x1"]
_SET = points(lambda d: between(1 - d, 2))
_PAIR = {
    "f1 is smooth but for order γ1 ≥ 1 − d on x1 = 0": None,
    "f2 is smooth but for order γ2 ≥ 1 − d on x2 = 0": None,
}


def _level(d: int, orders: Sequence[float]) -> float:
    return d + max([1, *orders])


def _apart(f: Member) -> bool:
    return len(f.singularities) == 2


LEMMA_12 = Lemma(
    "12",
    hypotheses="f is periodic and smooth",
    integrands=Peak(between(1.05, 3), at=_ANYWHERE),
    rate=math.inf,
    level=_level,
    bound="C m^-l, for every l",
)

LEMMA_14 = Lemma(
    "14",
    hypotheses=[
        "f is periodic, and smooth but for order γ ≥ 1 − d at one point",
        "that point is a node",
    ],
    integrands=points(lambda d: between(0.25 - d, 3), at=_ANYWHERE),
    rate=lambda f: f.d + f.orders[0],
    level=_level,
    bound="C H(f) m^-(d+γ), with H of level d + max(1, γ)",
)

LEMMA_16 = Lemma(
    "16",
    hypotheses={
        "f = f1 f2 is periodic": None,
        "f1 is smooth but for order γ ≤ 0 at z1": lambda f: f.orders[0] <= 0,
        "f2 is smooth but for order 0 at z2": None,
        "each point is a node or about a step from all nodes": None,
        "the points are about a step apart or more": _apart,
    },
    integrands=(
        points(lambda d: [between(0.25 - d, 0), between(0.25 - d, 1)]) * points(0, at=_EIGHTHS)
    ).shifted(_ANYWHERE),
    rate=lambda f: f.d + f.orders[0],
    level=lambda d, orders: d + 1,
    bound="C H(f1) H(f2) m^-(d+γ), with H of level d + 1",
)

LEMMA_18 = Lemma(
    "18",
    hypotheses={"f = f1 f2 is periodic in x1 and x2": None, **_PAIR, "0 is a node": None},
    integrands=(
        _SET.of("x1")
        * _SET.shifted(_EIGHTHS).of("x2")
        * Wave(between(0, 0.5), between(-3.14, 3.14)).of(_COUPLINGS)
    ).shifted(_ANYWHERE),
    rate=lambda f: f.d + min(f.orders),
    level=_level,
    bound="C H(f1) H(f2) m^-(d+min γ), with H of level d + max(1, γ1, γ2)",
)

LEMMA_20 = Lemma(
    "20",
    hypotheses={
        "f = f1 f2 f3 is periodic in x1 and x2": None,
        **_PAIR,
        "f3 is smooth but for order 0 on x2 ± x1 = 0": None,
        "min γ ≤ 0": lambda f: min(f.orders[:2]) <= 0,  # not in the printed statement
        "0 is a node": None,
    },
    integrands=(_SET.of("x1") * _SET.of("x2") * points(0).of(_COUPLINGS)).shifted(_ANYWHERE),
    rate=lambda f: f.d + min(f.orders[:2]),
    level=_level,
    bound="C H(f1) H(f2) H(f3) m^-(d+min γ), with H of level d + max(1, γ1, γ2)",
)

VANISHING = Lemma(
    "inverse-volume/15",
    hypotheses={
        "f1 is smooth but for order γ ≤ −1 at 0": None,
        "f2 is smooth but for order 0 at z ≠ 0": _apart,
        "f2 vanishes at 0 with its derivatives to order s": None,
        "γ + s + 1 ≤ 0": lambda f: f.orders[0] + f.orders[2] <= 0,
    },
    integrands=points(lambda d: between(0.25 - d, -1)) * points(0, at=_EIGHTHS) * Zero([1, 2]),
    rate=lambda f: f.d + f.orders[0] + f.orders[2],
    dims=(2, 3),
    level=lambda d, orders: d + 1,
    prefactor=lambda f: math.hypot(*wrap(f.factors[1].singularities[0].at)) ** -f.orders[2],
    bound="C H(f1) H(f2) |z|^-(s+1) m^-(d+γ+s+1), with H of level d + 1",
)


def _smooth(f: Factor) -> Witness:
    return Smooth(tuple(1 + 0.1 * w**2 for w in f.weights), f.at)


def _two_points(f: Factor, g: Factor) -> Witness:
    if Singularity(f.at, 0).coincides(Singularity(g.at, 0)):
        raise InputError(f"Both singular points are at {f.at}. Part them, or use Lemma 14.")
    return TwoPoints(f, g)


def _two_sets(f: Factor, g: Factor) -> Witness:
    return TwoVariables(f, g, Ripple((0.3,) * len(f.at), g.ripple.phases))


def _three_sets(f: Factor, g: Factor) -> Witness:
    return TwoVariables(f, g, Factor.standard(len(f.at), 0.0))


#: The coupled-cluster paper's five, each with its standard integrand.
LEMMAS = {
    "12": Witnessed(LEMMA_12, _smooth, 0, (0.0,)),
    "14": Witnessed(LEMMA_14, OnePoint, 1, (0.0,)),
    "16": Witnessed(LEMMA_16, _two_points, 1, (0.0, 0.5)),
    "18": Witnessed(LEMMA_18, _two_sets, 2, (0.0, 0.0)),
    "20": Witnessed(LEMMA_20, _three_sets, 2, (0.0, 0.0)),
}

#: The inverse-volume paper restates three of them under other numbers.
RESTATED = {"inverse-volume/17": "12", "inverse-volume/19": "14", "inverse-volume/21": "16"}


def plain_name(name: str | int) -> str:
    text = str(name).lower().removeprefix("lemma").strip()
    return RESTATED.get(text, text)


def lemma(name: str | int) -> Any:
    """The `Lemma` "12", "14", "16", "18", "20" or "inverse-volume/15".

    The first five also hand out an integrand that attains the rate: `.integrand(dim, order)`.
    """
    declared = LEMMAS | {VANISHING.name: VANISHING}
    return declared[choose("lemma", plain_name(name), declared)]
