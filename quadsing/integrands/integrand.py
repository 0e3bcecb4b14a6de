"""Integrands and their arithmetic. A result carries its singularities, so its rate is known too."""

import numbers
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import InputError, InputTypeError
from quadsing.integrands import combinators
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.combinators import bind
from quadsing.integrands.data import IntegrandData, exact_value
from quadsing.integrands.evaluation import Function
from quadsing.integrands.singularity import FORMS, Singularity, parse_form
from quadsing.lattices.mesh import Mesh

_INHERITED = "it is made of a function that may not be smooth"


@dataclass(frozen=True, eq=False, repr=False)
class Integrand(IntegrandData):
    """A function with period 1 along each axis, smooth except at its declared singularities.

    Attributes:
        function: Maps fractional points of shape (..., dim) to real or complex values (...).
            Written with `jax.numpy` it is compiled and has derivatives; plain NumPy works too.
        dim: The number of coordinates. For two variables it is 2 d, with x1 first.
        lattice: Cell vectors of one variable, in rows. They supply only the metric.
        exact: The mean over the cell, if it is known.
        variables: 1 or 2; by default 2 if a singularity lies on a set.
        traceable: False forbids handing the function to JAX.
        mesh_sum: A faster way to this integrand's own rule, given the mesh of one variable.
        expression: The SymPy formula of `function`, in the real symbols of `formula.symbols`.
        summands: The terms of a sum in two variables, which a rule takes one by one.
        by_form: The factors of a product in two variables, as {"x1": f, "x2+x1": g}.
        unlisted: In words, a roughness that `singularities` do not describe. No lemma then applies.
    """

    @classmethod
    def from_expression(
        cls,
        formula: Any,
        dim: int | None = None,
        singularities: Sequence[Singularity] | None = None,
        lattice: ArrayLike | None = None,
        exact: float | complex | None = None,
        *,
        period: ArrayLike | None = None,
        args: Any = (),
    ) -> "Integrand":
        """The integrand of a formula, typed or from SymPy, in x, y, z or kx, ky or x1, x2, ….

        The period and the singularities are found unless they are given. Points are in units of
        the period. `args` are the values of other names. Text is parsed and never executed.
        """
        from quadsing.discovery.from_formula import from_formula

        return from_formula(formula, dim, singularities, lattice, exact, period, args)

    def integrated(self, variable: int = 2, tol: float = 1e-9) -> "Integrand":
        """The mean over x1 or x2 as a function of the other. Each value calls `integrate`."""
        from quadsing.integration.partial import integrate_out

        return integrate_out(self, variable, tol)

    def __add__(self, other: "Integrand | complex") -> "Integrand":
        g = _as_integrand(other, self)
        exact = None if self.exact is None or g.exact is None else self.exact + g.exact
        # Along a set the other term is no constant that a node could declare, but rules are linear.
        summands = (self, g) if self.variables == 2 else ()
        return replace(_combine(operator.add, self, g), exact=exact, summands=summands)

    def __mul__(self, other: "Integrand | complex") -> "Integrand":
        g = _as_integrand(other, self)
        product = _combine(operator.mul, self, g)
        if self.by_form and g.by_form:
            product = replace(product, by_form=_merged(self.by_form, g.by_form))
        if isinstance(other, Integrand):
            if (
                (self.by_form or self.summands)
                and (g.by_form or g.summands)
                and not product.by_form
            ):
                terms = (a * b for a in self.summands or [self] for b in g.summands or [g])
                product = replace(product, summands=tuple(terms))
            return product
        own_rule = self.mesh_sum
        return replace(
            product,
            exact=None if self.exact is None else other * self.exact,
            mesh_sum=own_rule and (lambda mesh: other * own_rule(mesh)),
            summands=tuple(term * other for term in self.summands),
        )

    __radd__, __rmul__ = __add__, __mul__

    def __truediv__(self, number: complex) -> "Integrand":
        return self * (1 / number)

    def __neg__(self) -> "Integrand":
        return self * -1

    def __sub__(self, other: "Integrand | complex") -> "Integrand":
        return self + -other

    def __rsub__(self, other: complex) -> "Integrand":
        return -self + other

    def shifted(self, by: ArrayLike) -> "Integrand":
        """x ↦ f(x − by): the singularities move by `by`."""
        step = np.array(Mesh((1,) * self.dim, by).shift)
        function = bind(combinators.shifted, [self], step)
        steps = step.reshape(-1, self.d)
        return replace(
            _like(self, function, self.singularity_class.shifted(step), self.exact),
            summands=tuple(term.shifted(step) for term in self.summands),
            by_form={form: f.shifted(FORMS[form] @ steps) for form, f in self.by_form.items()},
        )

    def reflected(self) -> "Integrand":
        """x ↦ f(−x)."""
        function = bind(combinators.reflected, [self])
        return replace(
            _like(self, function, self.singularity_class.reflected(), self.exact),
            summands=tuple(term.reflected() for term in self.summands),
            by_form={form: f.reflected() for form, f in self.by_form.items()},
        )

    def of(self, form: str) -> "Integrand":
        """As a function of two variables: `f.of("x2-x1")` is (x1, x2) ↦ f(x2 − x1)."""
        if self.variables != 1:
            raise InputError(f"{self} has two variables already. Lift a function of one.")
        name, sign = parse_form(form)
        sets = [replace(s, on=form) for s in self.singularities]
        function = bind(combinators.lifted, [self], sign * np.array(FORMS[name], dtype=float))
        lifted = _like(self, function, SingularityClass(sets, self.d, 2), self.exact)
        return replace(lifted, by_form={name: self if sign > 0 else self.reflected()})


def require_integrand(f: object) -> None:
    if not isinstance(f, Integrand):
        raise InputTypeError(
            f"{f!r} is not an Integrand. Wrap it as Integrand(function, dim, singularities)."
        )


def declared_at(f: Integrand, at: ArrayLike | None) -> Singularity:
    """The singularity that f declares at this place; by default its first."""
    wanted = None if at is None else Singularity(at, 0)
    for s in f.singularities:
        if wanted is None or (len(wanted.at) in (1, f.d) and s.coincides(replace(s, at=wanted.at))):
            return s
    place = f" {wanted.place}" if wanted else ""
    raise InputError(f"{f} declares no singularity{place}. Declare it, with its order.")


def section(f: Integrand, point: ArrayLike, free: int) -> Integrand:
    """A function of two variables as one of x_free alone, with the other held at `point`."""
    held = np.broadcast_to(np.asarray(point, dtype=float), f.d)
    kind = SingularityClass([], f.d)
    for s in f.singularities:
        own, other = s.coefficients[free - 1], s.coefficients[2 - free]
        if own:
            kind *= SingularityClass([replace(s, on=None, at=own * (s.at - other * held))], f.d)
    placement = np.eye(f.dim)[(free - 1) * f.d : free * f.d]
    origin = np.tile(held, 2) * (1 - placement.sum(axis=0))
    return _like(f, bind(combinators.restricted, [f], placement, origin), kind)


def _combine(operation: Callable[[Any, Any], Any], f: Integrand, g: Integrand) -> Integrand:
    formula = combinators.total if operation is operator.add else combinators.product
    kind = operation(f.singularity_class, g.singularity_class)
    if f.lattice is not None and g.lattice is not None and not np.allclose(f.basis, g.basis):
        raise InputError(f"{f} and {g} have different lattices. Give both the same one.")
    valued = [_with_node_value(s, operation, f, g) for s in kind.singularities]
    both = _like(f if g.lattice is None else g, bind(formula, [f, g]), kind)
    both = replace(both, unlisted=(f.unlisted or g.unlisted) and _INHERITED)
    return replace(both, singularities=valued, traceable=f.traceable and g.traceable)


def _merged(a: Mapping[str, Integrand], b: Mapping[str, Integrand]) -> dict[str, Integrand]:
    """The factors of a product, one for each form."""
    both = {**a, **b, **{form: a[form] * b[form] for form in a if form in b}}
    return {form: both[form] for form in FORMS if form in both}


def _with_node_value(
    s: Singularity, operation: Callable[[Any, Any], Any], f: Integrand, g: Integrand
) -> Singularity:
    """Where only one operand is singular, the other brings its own value to the node."""
    smooth = [h for h in (f, g) if not any(map(s.coincides, h.singularities))]
    if not smooth or s.value == "keep" or (operation is operator.mul and s.value == 0):
        return s
    if s.on is None:
        return replace(s, value=operation(s.value, smooth[0](s.at).item()))
    if operation is operator.add:
        return replace(s, value="keep") if s.order > 0 else s
    values = smooth[0](np.random.default_rng(0).random((4, f.dim)))
    if np.ptp(values) and s.order > 0:
        return replace(s, value="keep")
    if np.ptp(values):
        raise InputError(
            f"The nodes {s.place} take the value {s.value}, and a product would vary along that "
            'set. Declare the value 0 or "keep".'
        )
    return replace(s, value=s.value * values[0])


def _like(f: Integrand, function: Function, kind: SingularityClass, exact: Any = None) -> Integrand:
    return Integrand(
        function,
        kind.d * kind.variables,
        kind.singularities,
        f.lattice,
        exact,
        variables=kind.variables,
        traceable=f.traceable,
        unlisted=f.unlisted and _INHERITED,
    )


def _as_integrand(other: Integrand | complex, f: Integrand) -> Integrand:
    if isinstance(other, Integrand):
        return other
    if not isinstance(other, numbers.Number):
        raise InputTypeError(
            f"{other!r} cannot be combined with {f}. Use a number or an Integrand."
        )
    value = exact_value(other)
    function = bind(combinators.constant, [f], value)
    constant = _like(f, function, SingularityClass([], f.d, f.variables), value)
    while f.summands:
        f = f.summands[0]
    first = list(f.by_form.items())[:1]
    return replace(constant, by_form={form: _as_integrand(other, g) for form, g in first})
