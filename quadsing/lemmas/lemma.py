"""The declaration of a lemma: the papers' and the user's alike."""

import copy
import math
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Self, TypeAlias

from numpy.typing import ArrayLike

from quadsing.arguments import positive_number, whole_number
from quadsing.derivatives.bound import derivative_bound
from quadsing.display import fields_as_html
from quadsing.errors import InputError, InputTypeError, choose
from quadsing.integrands.integrand import Integrand
from quadsing.lemmas.algebra import Piece
from quadsing.lemmas.members import Member, as_member
from quadsing.rates.record import mesh_sizes

Condition: TypeAlias = Callable[[Member], bool]
_FEWEST_MESHES = 3


class Lemma:
    """|error| ≤ C · prefactor(f) · m^-rate(f), for each f of a class that meets the hypotheses.

    `quadsing.testing.falsify` tries to break it. Each function of f below is handed an `Integrand`
    that also has `f.orders`, the orders of its pieces as they were written, and `f.factors`.

    Args:
        hypotheses: Words for what the class ensures. A mapping gives some of them a condition
            `lambda f: ...`, and the others None; members that fail a condition are passed over.
        integrands: The class: pieces from `quadsing.testing`, a Hypothesis strategy, or an
            iterable of integrands. Exact means are optional.
        rate: A number or a function of f; `math.inf` claims decay faster than any power.
        dims: The dimensions in which pieces are drawn.
        sizes: The meshes' points an axis; by default they are refined until they decide.
        shift: The meshes' shift, in steps.
        logarithm: Whether the bound has a further factor log m.
        level: Makes Π_i H^level(f_i) part of the prefactor. A number, or a function of d and the
            factors' orders; a fraction is rounded up.
        prefactor: Any other part of it, as a function of f.
        constant: A claimed C. With none, a search reports the largest C that it saw.
        bound: The right side, in words.
    """

    def __init__(
        self,
        name: str,
        hypotheses: str | Iterable[str] | Mapping[str, Condition | None],
        integrands: Any,
        rate: float | Callable[[Member], float],
        *,
        dims: Sequence[int] = (1, 2, 3),
        sizes: Iterable[int] | None = None,
        shift: ArrayLike = 0.0,
        logarithm: bool = False,
        level: float | Callable[[int, Sequence[float]], float] | None = None,
        prefactor: Callable[[Member], float] | None = None,
        constant: float | None = None,
        bound: str = "",
    ) -> None:
        self.name, self.conditions = str(name), _conditions(hypotheses)
        self.integrands = _checked_class(integrands)
        self._rate = rate if callable(rate) else _checked_rate(rate)
        self.dims = tuple(whole_number("dims", d, "dimension") for d in _listed(dims))
        self.sizes = None if sizes is None else tuple(mesh_sizes(sizes))
        self.shift, self.logarithm = shift, bool(logarithm)
        self.level, self._prefactor = level, prefactor
        self.constant = None if constant is None else positive_number("constant", constant, "C")
        power = ("rate(f)" if callable(rate) else f"{rate:g}") + " log m" * self.logarithm
        scale = "H(f) " * (level is not None) + "prefactor(f) " * (prefactor is not None)
        self.bound = bound or f"{'C' if constant is None else f'{constant:g}'} {scale}m^-{power}"
        if not self.dims or len(self.sizes or range(_FEWEST_MESHES)) < _FEWEST_MESHES:
            raise InputError(
                f"dims={dims!r} and sizes={sizes!r} cannot show a rate. Give at least one "
                f"dimension and {_FEWEST_MESHES} meshes, or leave them out."
            )
        if prefactor is not None and not callable(prefactor):
            raise InputTypeError(
                f"prefactor={prefactor!r} is no function of f. Give a fixed number as constant=."
            )

    @property
    def hypotheses(self) -> tuple[str, ...]:
        return tuple(self.conditions)

    @property
    def has_prefactor(self) -> bool:
        """Whether more than the rate is claimed."""
        return any(part is not None for part in (self.level, self._prefactor, self.constant))

    def covers(self, f: Integrand) -> bool:
        """Whether f meets every hypothesis that has a condition."""
        return all(test(as_member(f)) for test in self.conditions.values() if test)

    def rate(self, f: Integrand, /) -> float:
        """The rate that is claimed for f."""
        if not callable(self._rate):
            return self._rate
        return _checked_rate(self._rate(as_member(f)), f" for {f}")

    def prefactor(self, f: Integrand, /) -> float:
        """What multiplies C m^-rate in the bound for f."""
        member = as_member(f)
        own = 1.0 if self._prefactor is None else float(self._prefactor(member))
        return own * self._derivative_bounds(member.factors)

    def _derivative_bounds(self, factors: Sequence[Integrand]) -> float:
        if self.level is None:
            return 1.0
        orders = [s.order for f in factors for s in f.singularities]
        level = self.level(factors[0].d, orders) if callable(self.level) else self.level
        return math.prod(float(derivative_bound(f, math.ceil(level))) for f in factors)

    def without(self, hypothesis: str) -> Self:
        """The same claim with one condition dropped, to see whether it is needed."""
        tested = [words for words, test in self.conditions.items() if test]
        if hypothesis in self.conditions.keys() - tested or not tested:
            raise InputError(
                f"{hypothesis!r} has no condition in Lemma {self.name}, so dropping it would admit "
                "no new integrand. Declare a wider class."
            )
        weaker, dropped = copy.copy(self), choose("hypothesis", hypothesis, tested)
        weaker.name = f"{self.name} without “{dropped}”"
        weaker.conditions = {k: test for k, test in self.conditions.items() if k != dropped}
        return weaker

    def __repr__(self) -> str:
        premise = f"If {'; '.join(self.hypotheses)}: then " if self.hypotheses else ""
        return f"Lemma {self.name}. {premise}|error| ≤ {self.bound}."

    def _repr_html_(self) -> str:
        return fields_as_html(
            {"lemma": self.name, "if": "; ".join(self.hypotheses), "then |error| ≤": self.bound}
        )


def _listed(dims: Any) -> list[Any]:
    return list(dims) if isinstance(dims, Iterable) else [dims]


def _checked_class(integrands: Any) -> Any:
    if isinstance(integrands, Integrand):
        return [integrands]
    # A strategy is known by its method, since Hypothesis is optional.
    drawable = isinstance(integrands, Piece) or hasattr(integrands, "flatmap")
    if isinstance(integrands, str) or not (drawable or isinstance(integrands, Iterable)):
        raise InputTypeError(
            f"{integrands!r} is no class of integrands. Give pieces from quadsing.testing, a "
            "Hypothesis strategy (call a composite one), or a list of Integrands."
        )
    return integrands


def _conditions(hypotheses: Any) -> dict[str, Condition | None]:
    given = [hypotheses] if isinstance(hypotheses, str) else hypotheses
    if isinstance(given, Iterable):
        conditions = dict(given) if isinstance(given, Mapping) else dict.fromkeys(given)
        if all(isinstance(k, str) and (v is None or callable(v)) for k, v in conditions.items()):
            return conditions
    raise InputTypeError(
        f"hypotheses={hypotheses!r} are not words. Give a list of sentences, or a mapping from "
        "each sentence to its condition, a function of f."
    )


def _checked_rate(rate: Any, whose: str = "") -> float:
    number = rate.item() if getattr(rate, "shape", None) == () else rate
    if isinstance(number, bool) or not isinstance(number, numbers.Real) or not float(number) > 0:
        raise InputError(
            f"The rate {rate!r}{whose} cannot be tested: it claims no convergence. Give the "
            "positive p of m^-p, or math.inf for decay faster than any power."
        )
    return float(number)
