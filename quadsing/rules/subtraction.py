"""Singularity subtraction: ∫ f = ∫ (f − h) + ∫ h, for an h as singular as f whose mean is known."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from quadsing.arguments import positive_number, whole_number
from quadsing.errors import InputError
from quadsing.expansions.damped import DampedTerms
from quadsing.expansions.expansion import Expansion
from quadsing.expansions.terms import expand
from quadsing.integrands.evaluation import Function
from quadsing.integrands.integrand import Integrand, require_integrand
from quadsing.integrands.singularity import Singularity
from quadsing.lattices.sphere import sphere
from quadsing.rules.series import node_value

_DAMPING = 20.0  # per cell width squared; the Gaussian then reaches only the adjacent cells


class Subtraction(NamedTuple):
    """The mean of f is that of the milder `integrand`, plus `integral`."""

    integrand: Integrand
    integral: float | complex


def subtract(
    f: Integrand, terms: int = 1, damping: float | None = None, auxiliary: Integrand | None = None
) -> Subtraction:
    """Take away the first `terms` singular terms at each point, each under a Gaussian e^(−σ q²).

    This is the method of Xing and Lin, Inverse volume scaling, Appendix B. `damping` is σ, with q
    measured in the integrand's lattice; for an anisotropic leading term, in that term's metric at
    the same cell volume. Or give your own `auxiliary` integrand, with its `exact` mean.
    """
    require_integrand(f)
    if auxiliary is not None:
        return _subtract_given(f, auxiliary)
    whole_number("terms", terms, "number of terms")
    if damping is not None:
        positive_number("damping", damping, "exponent of a Gaussian")
    expansions = [expand(f, s.at) for s in f.singularities]
    parts = [_damped(expansion, terms, damping) for expansion in expansions]
    singularities = []
    for s, expansion, part in zip(f.singularities, expansions, parts, strict=True):
        # A remainder that is continuous needs its limit at the node to gain its full rate.
        limit = 0.0 if 0 in part.degrees else expansion.constant
        value = limit if part.cutoff > 0 else node_value(f, s)
        value -= sum(other(np.array(s.at)).item() for other in parts)
        singularities.append(Singularity(s.at, part.cutoff, value=value, offset=True))
    integral = sum((part.integral for part in parts), 0.0)
    return Subtraction(_minus(f, parts, singularities, integral), integral)


def _damped(expansion: Expansion, terms: int, damping: float | None) -> DampedTerms:
    singular = expansion.singular_terms()
    if not len(singular):
        raise InputError(
            f"The integrand has no singular terms in powers that fit its {expansion.singularity}. "
            "Check the order; for a logarithm, pass an auxiliary function."
        )
    rows, later = singular[:terms], expansion.degrees[singular[terms:]]
    cutoff = min([expansion.degrees[rows[-1]] + 2, expansion.horizon, *later])
    kept = np.where(expansion.significant(), expansion.coefficients, 0)[rows]
    few = sphere(expansion.sphere.dim, int(expansion.sphere.degrees[kept.any(axis=0)].max()))
    return DampedTerms(
        expansion.singularity.at,
        expansion.frame,
        few,
        expansion.degrees[rows],
        kept[:, : len(few.degrees)],
        float(cutoff),
        damping or _DAMPING / expansion.unit**2,
    )


def _subtract_given(f: Integrand, auxiliary: Integrand) -> Subtraction:
    require_integrand(auxiliary)
    if auxiliary.exact is None:
        raise InputError(f"The auxiliary {auxiliary} has no known mean. Give it with exact=.")
    both = (f.singularity_class + auxiliary.singularity_class).singularities
    rough = _minus(f, [auxiliary.function], both, auxiliary.exact, auxiliary.uses_jax)
    singularities = []
    for s in both:
        expansion, floor = expand(rough, s.at), 1e-9 * _strength(f, s)
        singular = expansion.singular_terms(floor)
        order = float(expansion.degrees[singular[0]]) if len(singular) else s.order
        if expansion.pure and not len(singular):
            order = max(s.order + 2, 1.0)  # smooth, though the formula may still fail at the node
        value = (
            expansion.constant if order > 0 and expansion.pure else _at(f, s) - _at(auxiliary, s)
        )
        singularities.append(replace(s, order=order, value=value, offset=True))
    return Subtraction(replace(rough, singularities=singularities), auxiliary.exact)


def _strength(f: Integrand, place: Singularity) -> float:
    """The size of f's leading term there, against which a remainder counts as cancelled."""
    if not any(s.coincides(place) for s in f.singularities):
        return 0.0
    return float(expand(f, place.at).sizes[0].max())


def _at(f: Integrand, place: Singularity) -> complex:
    """What the rule takes for f at that point."""
    declared = (s for s in f.singularities if s.coincides(place))
    return node_value(f, next(declared, replace(place, value="keep")))


def _minus(
    f: Integrand,
    parts: Sequence[Function],
    singularities: Sequence[Singularity],
    integral: complex,
    traceable: bool = True,
) -> Integrand:
    def remainder(x: Any) -> Any:
        return f.function(x) - sum(part(x) for part in parts)

    exact = None if f.exact is None else f.exact - integral
    name = f"{f.name}, subtracted" if f.name else ""
    return Integrand(
        remainder,
        f.dim,
        singularities,
        f.lattice,
        exact,
        name,
        variables=f.variables,
        traceable=traceable and f.uses_jax,
    )
