"""Arithmetic on integrands. The result carries its singularities, so its rate is known too."""

import numbers
import operator
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from quadsing.errors import InputError, InputTypeError, QuadsingWarning
from quadsing.integrands.classes import SingularityClass
from quadsing.integrands.evaluation import Function
from quadsing.integrands.integrand import Integrand, exact_value
from quadsing.integrands.singularity import FORMS, Singularity, parse_form, point_in_words
from quadsing.lattices.mesh import Mesh
from quadsing.rules.punctured import trapezoid


def add(f: Integrand, other: Integrand | complex) -> Integrand:
    g = _as_integrand(other, f)
    total = _combine(operator.add, _sum, f, g)
    exact = None if f.exact is None or g.exact is None else f.exact + g.exact
    if total.variables == 1:
        return replace(total, exact=exact)

    # Along a set the other term is no constant that a node could declare, but the rule is linear.
    def mesh_sum(mesh: Mesh) -> complex:
        return trapezoid(f, mesh) + trapezoid(g, mesh)

    return replace(total, exact=exact, mesh_sum=mesh_sum)


def multiply(f: Integrand, other: Integrand | complex) -> Integrand:
    product = _combine(operator.mul, _product, f, _as_integrand(other, f))
    if isinstance(other, Integrand):
        return product
    own_rule = f.mesh_sum
    return replace(
        product,
        exact=None if f.exact is None else other * f.exact,
        mesh_sum=own_rule and (lambda mesh: other * own_rule(mesh)),
    )


def shift(f: Integrand, by: ArrayLike) -> Integrand:
    step = np.array(Mesh((1,) * f.dim, by).shift)
    return _like(f, _bind(_shifted, [f], step), f.singularity_class.shifted(step), f.exact)


def reflect(f: Integrand) -> Integrand:
    return _like(f, _bind(_reflected, [f]), f.singularity_class.reflected(), f.exact)


def lift(f: Integrand, form: str) -> Integrand:
    if f.variables != 1:
        raise InputError(f"{f} has two variables already. Lift a function of one.")
    name, sign = parse_form(form)
    sets = [replace(s, on=form) for s in f.singularities]
    function = _bind(_lifted, [f], sign * np.array(FORMS[name], dtype=float))
    return _like(f, function, SingularityClass(sets, f.d, 2), f.exact)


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
    return _like(f, _bind(_restricted, [f], placement, origin), kind)


def integrate_out(f: Integrand, variable: int, tol: float) -> Integrand:
    from quadsing.integration.adaptive import integrate

    kind = f.singularity_class.integrated(variable)

    def inner_mean(point: Iterable[float]) -> complex:
        estimate = integrate(section(f, list(point), free=variable), tol=tol)
        if not estimate.converged:
            warnings.warn(
                f"The inner integral at {point_in_words(point)}: {estimate}",
                QuadsingWarning,
                stacklevel=2,
            )
        return estimate.value

    def function(points: Any) -> Any:
        return np.reshape([inner_mean(x) for x in points.reshape(-1, f.d)], points.shape[:-1])

    # A crossing of positive order leaves a finite value, which the rule must take.
    points = [
        replace(s, value=inner_mean(s.at)) if s.class_order == 0 < s.order else s
        for s in kind.singularities
    ]
    return Integrand(function, f.d, points, f.lattice, f.exact, traceable=False)


def _combine(
    operation: Callable[[Any, Any], Any], formula: Callable[..., Any], f: Integrand, g: Integrand
) -> Integrand:
    kind = operation(f.singularity_class, g.singularity_class)
    if f.lattice is not None and g.lattice is not None and not np.allclose(f.basis, g.basis):
        raise InputError(f"{f} and {g} have different lattices. Give both the same one.")
    valued = [_with_node_value(s, operation, f, g) for s in kind.singularities]
    both = _like(f if g.lattice is None else g, _bind(formula, [f, g]), kind)
    return replace(both, singularities=valued, traceable=f.traceable and g.traceable)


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
    )


def _as_integrand(other: Integrand | complex, f: Integrand) -> Integrand:
    if isinstance(other, Integrand):
        return other
    if not isinstance(other, numbers.Number):
        raise InputTypeError(
            f"{other!r} cannot be combined with {f}. Use a number or an Integrand."
        )
    value = exact_value(other)
    function = _bind(_constant, [f], value)
    return _like(f, function, SingularityClass([], f.d, f.variables), value)


def _bind(formula: Callable[..., Any], operands: Sequence[Integrand], *parameters: Any) -> Function:
    """A formula of functions and parameters, which compiles once for all of their values."""
    if not all(f.traceable for f in operands):
        return partial(formula, *(f.function for f in operands), *parameters)
    from jax.tree_util import Partial

    return Partial(formula, *(f.traced for f in operands), *parameters)


def _sum(f: Function, g: Function, x: Any) -> Any:
    return f(x) + g(x)


def _product(f: Function, g: Function, x: Any) -> Any:
    return f(x) * g(x)


def _constant(_: Function, value: Any, x: Any) -> Any:
    return value + 0 * x[..., 0]


def _shifted(f: Function, by: Any, x: Any) -> Any:
    return f(x - by)


def _reflected(f: Function, x: Any) -> Any:
    return f(-x)


def _lifted(f: Function, weights: Any, x: Any) -> Any:
    d = x.shape[-1] // 2
    return f(weights[0] * x[..., :d] + weights[1] * x[..., d:])


def _restricted(f: Function, placement: Any, origin: Any, x: Any) -> Any:
    return f(x @ placement + origin)
